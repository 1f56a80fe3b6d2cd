"""What Losses shows of a study: of the chosen scenario, or of the paper's experiments."""

import pandas as pd
import streamlit as st

from isocore.figures import losses as figures
from isocore.figures.maps import Slice
from isocore.figures.style import LOOKS
from isocore.simulate import paper, reproduce
from isocore.simulate.results import Results, share_won, summarise
from isocore.simulate.scenario import Scenario
from isocore.ui import chart, page, state

_BOXES = "A box holds the middle half of the losses, and its whiskers 99% of them."


def _risks(losses: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for method, values in losses.items():
        risk, gains = summarise(values.to_numpy()), (losses["lse"] - values).to_numpy()
        gain = summarise(gains)
        row = {
            "Estimator": LOOKS[method].label,
            "Risk ± standard error": f"{risk.mean:.4g} ± {risk.se:.2g}",
        }
        paired = {
            "LSE's risk − its own": f"{gain.mean:+.3g}",
            "95% interval": f"{gain.low:+.3g} to {gain.high:+.3g}",
            "Beats the LSE in": f"{share_won(gains, risk.mean):.0%} of draws",
        }
        rows.append(row | (dict.fromkeys(paired, "") if method == "lse" else paired))
    return pd.DataFrame(rows)


def slice_controls(scenario: Scenario) -> Slice:
    if scenario.d == 2:
        return Slice(scenario)
    left, right = st.columns([1, 2], vertical_alignment="bottom")
    with left:
        axis = page.slice_axis()
    n = scenario.sides[axis]
    param = state.whole("layer", (n + 1) // 2, 1, n)
    layer = right.slider(f"Layer of x{axis + 1}", 1, n, **param.widget()) if n > 1 else 1
    return Slice(scenario, axis, (layer - 0.5) / n if scenario.points else layer)


def of_scenario(results: Results) -> None:
    setting, everything = results.study.settings[0], results.losses()
    scenario, methods = setting.scenario, list(setting.methods)
    kinds = {"": "At the design points", ":integrated": "Integrated over the cube"}
    for kind in kinds if scenario.points else [""]:
        losses = everything[[method + kind for method in methods]].set_axis(methods, axis=1)
        if scenario.points:
            st.subheader(kinds[kind], anchor=False)
        chart.show(figures.distributions(losses), f"losses{kind[1:]}", "Box plots of the losses")
        page.table(_risks(losses))
    grid = " × ".join(map(str, scenario.sides))
    where = f" Integrals and maps use the centres of a {grid} grid." if scenario.points else ""
    st.caption(f"{_BOXES} Risk is the mean loss.{where}")

    st.subheader("Where the error is", anchor=False)
    st.markdown("Bias is the mean error at a place. Variance is its spread from draw to draw.")
    view = slice_controls(scenario)
    chart.show(
        figures.bias_and_variance(results, view, methods), "maps", "Maps of bias and variance"
    )
    if setting.coverage:
        covered, counted = results.coverage()
        middle = tuple(slice(n // 4, n - n // 4) for n in scenario.sides)
        inner = covered[middle].sum() / max(counted[middle].sum(), 1)
        st.markdown(
            f"The 95% intervals covered the truth **{inner:.1%}** of the time in the middle half "
            f"of each axis, and {covered.sum() / counted.sum():.1%} overall. Their coverage is "
            "asymptotic, and is not promised at edges, jumps or flat parts."
        )
        chart.show(figures.coverage(results, view), "coverage", "A map of the intervals' coverage")
    code = reproduce.risks(results.study, 0, results.fewest)
    page.take_away("losses", lambda: everything.rename_axis("replication").reset_index(), code)


def of_paper(results: Results) -> None:
    table = paper.table(results)
    page.table(paper.readable(table))
    st.caption(
        "Risk is the mean squared error, ± its Monte Carlo standard error. “Max-min won” is the "
        f"share of replications in which its loss was lower than the LSE's. {_BOXES}"
    )
    losses = {
        name: tally.losses for name, tally in zip(paper.EXPERIMENTS, results.tallies, strict=True)
    }
    chart.show(figures.paper_boxes(losses), "paper", "Box plots of the paper's experiments")
    st.subheader("Three things to know", anchor=False)
    for column, (title, text) in zip(st.columns(3), paper.NOTES.items(), strict=True):
        column.markdown(f"**{title}.** {text}")
    study = results.study
    command = ["isocore", "paper", "--replications", str(results.fewest), "--seed", str(study.seed)]
    code = (
        f"import subprocess, sys\n\ncommand = {command}\n".replace("'", '"')
        + 'print(subprocess.check_output([sys.executable, "-m", *command], encoding="utf-8"))'
    )
    page.take_away("paper", lambda: table, code)
