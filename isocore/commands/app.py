"""`isocore app`: start the Streamlit app, from a checkout or an installed package."""

from pathlib import Path

SUMMARY = "start the app; further flags go to `streamlit run`"


def _script() -> Path:
    package = Path(__file__).resolve().parents[1]
    installed = package / "_app" / "app.py"
    return installed if installed.exists() else package.parent / "app.py"


def run(flags: list[str]) -> int:
    from streamlit.web import cli

    cli.main(["run", str(_script()), *flags], prog_name="streamlit")
    return 0
