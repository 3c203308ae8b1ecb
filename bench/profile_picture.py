"""A performance profile: for each solver, the share of the problems that it solves within a factor of the fastest."""
import math
from html import escape

COLOURS = ["#1f6fb4", "#d1600a", "#2a8c4a", "#b03060", "#7a5bb5", "#777777"]
WIDTH, HEIGHT, DECADES = 520, 240, 4


def draw_profile(times: dict[str, list[float]]) -> str:
    fastest = [min(column) for column in zip(*times.values())]
    parts = [f"<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH + 180}' height='{HEIGHT + 80}' "
             "font-family='sans-serif' font-size='12'>",
             "<rect width='100%' height='100%' fill='white'/><g transform='translate(50,34)'>",
             "<text y='-14' font-weight='bold'>Problems solved within a factor of the fastest solver's time</text>"]
    for decade in range(DECADES + 1):
        x = WIDTH * decade / DECADES
        parts.append(f"<path d='M{x} 0v{HEIGHT}' stroke='#e2e2e2'/>"
                     f"<text x='{x}' y='{HEIGHT + 18}' text-anchor='middle'>{10 ** decade}</text>")
    for percent in (0, 50, 100):
        y = HEIGHT * (1 - percent / 100)
        parts.append(f"<path d='M0 {y}h{WIDTH}' stroke='#e2e2e2'/>"
                     f"<text x='-6' y='{y + 4}' text-anchor='end'>{percent}%</text>")
    for index, (name, seconds) in enumerate(times.items()):
        ratios = sorted(own / best for own, best in zip(seconds, fastest) if own <= best * 10 ** DECADES)
        steps = "".join(f"H{WIDTH * math.log10(ratio) / DECADES:.1f}v{-HEIGHT / len(fastest):.2f}" for ratio in ratios)
        colour = COLOURS[index % len(COLOURS)]
        parts.append(f"<path d='M0 {HEIGHT}{steps}H{WIDTH}' fill='none' stroke='{colour}' stroke-width='2'/>"
                     f"<text x='{WIDTH + 14}' y='{10 + 18 * index}' fill='{colour}'>{escape(name)}</text>")
    return "\n".join([*parts, "</g></svg>\n"])
