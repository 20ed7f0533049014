"""Draws send-to-glass times as an SVG bar chart."""

COLOURS = {"shortest": "#b8c0c8", "poled": "#0b7a5c", "LCDd tuned": "#e0a040", "LCDd": "#b5522d"}
WIDTH, TOP, LEFT, LONGEST, BAR, GAP = 720, 52, 210, 380, 18, 14


def text(x, y, words, attributes=""):
    return f'<text x="{x:.0f}" y="{y}"{attributes}>{words}</text>'


def draw(runs):
    """`runs` gives each daemon's typical update for each kind of sale."""
    title = "From the till's send to the glass: median, nec-vfd at 9600 baud"
    scale = LONGEST / max(update.seconds for run in runs.values() for update in run.values())
    shapes, y = [text(16, 28, title, ' font-size="15" font-weight="bold"')], TOP
    for kind in runs["poled"]:
        shapes.append(text(16, y + 12, kind.capitalize(), ' font-weight="bold"'))
        for name, run in runs.items():
            seconds, count = run[kind]
            shapes += [
                text(LEFT - 8, y + 12, name, ' text-anchor="end"'),
                f'<rect x="{LEFT}" y="{y}" width="{seconds * scale:.1f}" height="{BAR - 3}" '
                f'fill="{COLOURS[name]}"/>',
                text(LEFT + seconds * scale + 6, y + 12,
                     f"{seconds * 1000:.1f} ms, {count:.1f} B"),
            ]
            y += BAR
        y += GAP
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {y}" width="{WIDTH}" '
        f'height="{y}" font-family="sans-serif" font-size="12" fill="#1c2024" role="img">',
        f"<title>{title}</title>", '<rect width="100%" height="100%" fill="#fff"/>',
        *shapes, "</svg>", "",
    ])
