"""What a drawing may contain. Whatever is not listed here never reaches the page."""

import re

SVG, HTML = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xhtml"


def _names(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


ELEMENTS = {
    SVG: _names(
        """svg g defs symbol use switch style title path rect circle ellipse line polyline polygon
        text tspan textPath image marker pattern clipPath mask linearGradient radialGradient stop
        filter feBlend feColorMatrix feComposite feDropShadow feFlood feGaussianBlur feMerge
        feMergeNode feOffset foreignObject"""
    ),
    # draw.io writes its labels in HTML.
    HTML: _names(
        """div span p br hr b i u s em strong sub sup font h1 h2 h3 h4 ul ol li pre table thead
        tbody tr td th"""
    ),
}
_PRESENTATION = _names(
    """fill fill-opacity fill-rule stroke stroke-width stroke-opacity stroke-linecap stroke-linejoin
    stroke-miterlimit stroke-dasharray stroke-dashoffset opacity color display visibility overflow
    clip-path clip-rule mask filter marker marker-start marker-mid marker-end paint-order
    vector-effect shape-rendering stop-color stop-opacity flood-color flood-opacity font font-family
    font-size font-style font-variant font-weight font-stretch letter-spacing word-spacing
    text-anchor text-decoration dominant-baseline alignment-baseline baseline-shift direction
    writing-mode transform transform-origin width height color-interpolation-filters"""
)
_ATTRIBUTES = _PRESENTATION | _names(
    """id class x y x1 y1 x2 y2 cx cy r rx ry fx fy dx dy d points rotate viewBox offset
    preserveAspectRatio pathLength textLength lengthAdjust startOffset refX refY markerWidth
    markerHeight markerUnits orient gradientUnits gradientTransform spreadMethod patternUnits
    patternContentUnits patternTransform clipPathUnits maskUnits maskContentUnits filterUnits in in2
    result mode type values operator k1 k2 k3 k4 stdDeviation requiredExtensions systemLanguage face
    size align colspan rowspan"""
)
_PROPERTIES = _PRESENTATION | _names(
    """transform-box line-height text-align white-space word-wrap overflow-wrap vertical-align
    align-items justify-content box-sizing max-width max-height background-color border
    border-collapse margin margin-left margin-top margin-right margin-bottom padding padding-left
    padding-top padding-right padding-bottom"""
)
_FUNCTIONS = _names(
    """rgb rgba hsl hsla light-dark var calc matrix translate scale rotate skewx skewy drop-shadow
    blur"""
)
_LOCAL_URL = re.compile(r"""url\(\s*(["']?)#[\w.:-]+\1\s*\)""")
_EMBEDDED_IMAGE = re.compile(r"data:image/(png|jpe?g|gif|webp|svg\+xml);base64,[\w+/=\s]*")
_SELECTOR = re.compile(r"[\w\s.#,>*-]+")


def attribute(element: str, name: str, value: str) -> str | None:
    """The value that it may have, if it may be there at all."""
    if name == "style":
        return declarations(value)
    if name == "href":
        inside = _EMBEDDED_IMAGE.fullmatch(value) if element == "image" else value.startswith("#")
        return value if inside else None
    return value if name in _ATTRIBUTES and _is_inert(value) else None


def declarations(style: str) -> str:
    pairs = (part.partition(":") for part in _uncommented(style).split(";"))
    return ";".join(
        f"{name.strip()}:{value.strip()}"
        for name, _, value in pairs
        if name.strip().lower() in _PROPERTIES and _is_inert(value)
    )


def style_sheet(source: str) -> str:
    """Its plain rules. At-rules, such as `@import`, go with all that is inside them."""
    rules, depth, selector, last = [], 0, "", ""
    for token in re.split(r"([{}])", _uncommented(source)):
        if token == "{":
            selector = selector if depth else last.rpartition(";")[2].strip()
            depth += 1
        elif token == "}" and depth:
            depth -= 1
            if not depth and _SELECTOR.fullmatch(selector):
                rules.append(f"{selector}{{{declarations(last)}}}")
        else:
            last = token
    return "\n".join(rules)


def _is_inert(value: str) -> bool:
    """It can name nothing outside the drawing. A backslash could spell `url` in another way."""
    if re.search(r"[\\{}@]|/\*", value):
        return False
    *calls, _ = _LOCAL_URL.sub("", value).lower().split("(")
    return all(re.split(r"[^a-z-]", before.rstrip()[-20:])[-1] in _FUNCTIONS for before in calls)


def _uncommented(css: str) -> str:
    return re.sub(r"/\*.*?(\*/|\Z)", " ", css, flags=re.DOTALL)
