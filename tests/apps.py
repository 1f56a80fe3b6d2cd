"""Pages under Streamlit's AppTest, which needs no browser and sees no click on a chart."""

import contextlib
import io

from driver import ROOT
from streamlit.testing.v1 import AppTest

NONSENSE = ["", "nonsense", "-1", "1e999", "nan", "9" * 400, "0x0", "5,5,5,5", "<b>é</b>"]


def open_page(script, **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    if script != "app.py":
        app.switch_page(script)
    app.query_params.update(query)
    return rerun(app)


def rerun(app):
    app.run()
    assert not app.exception, app.exception
    return app


def press(app, label):
    next(button for button in app.button if button.label == label).click()
    return rerun(app)


def words(app):
    kinds = (app.markdown, app.caption, app.info, app.warning, app.error)
    return "\n".join(element.value for kind in kinds for element in kind)


def printed(code):
    """What a page's "Reproduce this" prints."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(code, {})
    return output.getvalue()
