"""Internal: designs, truths, noise, losses, and studies that replicate them."""
