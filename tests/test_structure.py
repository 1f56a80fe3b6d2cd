import ast
import subprocess
import sys

import driver
from driver import ROOT

# A module may import from its own layer and from those after it.
LAYERS = [
    {"cli", "commands", "__main__", "sklearn"},
    {"ui"},
    {"figures"},
    {"simulate", "tables", "lessons"},
    {"estimators", "__init__"},
    {"kernels"},
]
LAYER = {name: depth for depth, names in enumerate(LAYERS) for name in names}
FIRST_USER = {"streamlit": LAYER["ui"], "plotly": LAYER["figures"], "cvxpy": LAYER["estimators"]}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_run_one_way():
    for path in (ROOT / "isocore").rglob("*.py"):
        own = LAYER[path.relative_to(ROOT / "isocore").parts[0].removesuffix(".py")]
        for top, *rest in imports(path):
            if top == "isocore":
                assert LAYER.get(next(iter(rest), ""), LAYER["__init__"]) >= own, (path, rest)
            assert own <= FIRST_USER.get(top, own), (path, top)


def test_importing_the_library_loads_no_heavy_package():
    code = (
        "import sys, isocore; print(*{'streamlit', 'cvxpy', 'pandas', 'plotly'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "\n"


def test_the_wheel_starts_the_whole_app_away_from_the_checkout(chromium, tmp_path):
    import psutil

    python, site = [sys.executable, "-m"], tmp_path / "site"
    subprocess.run(
        [*python, "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT], check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    subprocess.run([*python, "pip", "install", "--no-deps", "--target", site, wheel], check=True)
    # With the JIT off, this copy need not compile its kernels again.
    environment = {"PYTHONPATH": str(site), "NUMBA_DISABLE_JIT": "1"}
    with driver.serve([site / "bin" / "isocore"], tmp_path, **environment) as (address, process):
        listening = [
            c for c in psutil.Process(process.pid).net_connections() if c.status == "LISTEN"
        ]
        assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}
        visitor = driver.Visitor(chromium, address)
        visitor.open("losses?size=3x2&replications=2", "losses")  # a deep link, on a fresh server
        assert "3 × 2 lattice" in visitor.text()
        assert "Max chose the corner" in visitor.open("?size=3x2&solver=exact", "explore").text()
        assert visitor.problems == []
        visitor.context.close()
    shipped = {path.name for path in (site / "isocore").rglob("*")}
    assert shipped >= {"auto_mpg.csv", *(page.name for page in (ROOT / "pages").glob("*.py"))}
