"""Performance profiles (Dolan and Moré, 2002) as a small SVG that any page of the docs can show."""

import math
from html import escape

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#000000")
_WIDTH, _HEIGHT, _MARGIN = 340, 240, 55
_TICKS = (0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000, 10_000)

Times = dict[str, list[float | None]]
"""For each solver, the seconds it took to prove each row, or None."""


def ratios_to_fastest(times: Times) -> Times:
    fastest = [min(filter(None, row), default=1.0) for row in zip(*times.values(), strict=True)]
    return {
        solver: [time and time / best for time, best in zip(own, fastest, strict=True)]
        for solver, own in times.items()
    }


def profile_svg(times: Times, time_limit: float) -> str:
    """Two panels: the share of rows proved by each time, and within each factor of the fastest."""
    ratios = ratios_to_fastest(times)
    widest = max((ratio or 0 for own in ratios.values() for ratio in own), default=0)
    parts = [
        _panel(times, 0, min(0.1, time_limit / 10), time_limit, "Seconds"),
        _panel(
            ratios, _WIDTH + _MARGIN, 1, max(10, 1.2 * widest), "Times the fastest solver's time"
        ),
        *(
            f'<text x="{_MARGIN + 110 * index}" y="24" fill="{colour}" font-weight="bold" '
            f'text-anchor="start">{escape(solver)}</text>'
            for index, (solver, colour) in enumerate(zip(times, _COLOURS, strict=False))
        ),
    ]
    width, height = 2 * _WIDTH + 5 * _MARGIN // 2, _HEIGHT + 90
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" role="img" '
        'font-family="sans-serif" font-size="12" text-anchor="middle">\n'
        '<title>Share of rows proved</title><rect width="100%" height="100%" fill="white"/>\n'
        f'<text transform="translate(14 {40 + _HEIGHT / 2}) rotate(-90)">Rows proved</text>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )


def _panel(values: Times, left: int, low: float, high: float, label: str) -> str:
    def x(value: float) -> str:
        return f"{_WIDTH * math.log(max(value, low) / low) / math.log(high / low):.1f}"

    parts = [f'<text x="{_WIDTH / 2}" y="{_HEIGHT + 36}">{escape(label)}</text>']
    for tick in (tick for tick in _TICKS if low <= tick <= high):
        parts.append(f'<path d="M{x(tick)} 0V{_HEIGHT}" stroke="#ddd"/>')
        parts.append(f'<text x="{x(tick)}" y="{_HEIGHT + 16}">{tick:g}</text>')
    for percent in range(0, 101, 25):
        y = _HEIGHT * (1 - percent / 100)
        parts.append(f'<path d="M0 {y}H{_WIDTH}" stroke="#ddd"/>')
        parts.append(f'<text x="-4" y="{y + 4}" text-anchor="end">{percent}%</text>')
    for own, colour in zip(values.values(), _COLOURS, strict=False):
        steps = "".join(
            f"H{x(value)}V{_HEIGHT * (1 - count / len(own)):.1f}"
            for count, value in enumerate(sorted(filter(None, own)), 1)
        )
        line = f"M0 {_HEIGHT}{steps}H{_WIDTH}"
        parts.append(f'<path d="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
    return f'<g transform="translate({left + _MARGIN} 40)">{"".join(parts)}</g>'
