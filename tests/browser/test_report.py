"""The HTML report, opened from a file."""

from routeproof import Bounds
from routeproof.formats import write_solution
from tests.formats.samples import solved_with_awkward_names


def test_the_report_draws_offline_and_keeps_names_as_text(tmp_path, browser):
    instance, result = solved_with_awkward_names()
    bounds = [Bounds(0, 1, None, 0), Bounds(1, result.objective, result.objective, 1)]
    path = tmp_path / "report.html"
    path.write_bytes(write_solution(instance, result, "html", bounds=bounds))
    page = browser.new_page(offline=True)
    trouble = []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))
    page.goto(path.as_uri())
    page.wait_for_selector("#plot-2 .point")
    assert page.locator("h2").all_inner_texts()[:3] == ["Map", "Progress", "Loads"]
    assert (page.inner_text("h1"), page.title()) == (instance.name, f"{instance.name} · Routeproof")
    for index, customer in enumerate(instance.customers):
        assert customer.id in page.locator("td").all_inner_texts()
        point = {"curveNumber": len(result.routes), "pointNumber": index}
        page.evaluate("point => Plotly.Fx.hover('plot-0', [point])", point)
        page.locator("#plot-0 .hovertext .nums").get_by_text(customer.id, exact=True).wait_for()
    assert trouble == []
    page.close()
