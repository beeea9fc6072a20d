// One drawing. It is built node by node from data, in a shadow tree, so that neither its markup nor
// its styles can reach the page.
const SVG = "http://www.w3.org/2000/svg";
const PAINTED = "path,rect,circle,ellipse,line,polyline,polygon,use";
const MOVES = ["x", "y", "rotate", "scale_x", "scale_y", "spin"];
const PIXELS = { "": 1, px: 1, pt: 4 / 3, pc: 16, mm: 96 / 25.4, cm: 96 / 2.54, in: 96 };
const TALLEST = 620; // pixels

function build([name, attributes, ...children]) {
  const node = name.startsWith("html:")
    ? document.createElement(name.slice(5))
    : document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) {
    if (key === "xml:space") node.setAttributeNS("http://www.w3.org/XML/1998/namespace", key, value);
    else node.setAttribute(key, value);
  }
  for (const child of children) node.append(typeof child === "string" ? child : build(child));
  return node;
}

// draw.io makes each label's box as large as the drawing, which would misplace pivots and frames.
function shrinkLabels(svg) {
  for (const label of svg.querySelectorAll('foreignObject[width="100%"]')) {
    const { style } = label.firstElementChild ?? {};
    if (!style?.paddingTop || !style.marginLeft || !style.width) continue;
    const box = { x: style.marginLeft, y: style.paddingTop, width: style.width, height: "1px" };
    for (const [key, length] of Object.entries(box)) label.setAttribute(key, length);
    style.marginLeft = style.paddingTop = "0";
  }
}

function pixels(length) {
  const [, number, unit] = /^([\d.]+)([a-z]*)$/.exec(length?.trim() ?? "") ?? [];
  return number * PIXELS[unit];
}

// A group's shapes have colours of their own, so each is painted. What had none still has none.
function painted(shape, property) {
  const inside = [...shape.querySelectorAll(PAINTED)];
  const coloured = inside.filter((node) => getComputedStyle(node)[property] !== "none");
  if (inside.length) return coloured.length ? coloured : inside;
  return [shape, ...shape.querySelectorAll("text,tspan,foreignObject *")];
}

function wordsOf(shape) {
  const walker = document.createTreeWalker(shape, NodeFilter.SHOW_TEXT);
  const found = [];
  while (walker.nextNode()) {
    const node = walker.currentNode;
    if (node.data.trim() && !node.parentNode.matches("title,style")) found.push(node);
  }
  const home = shape.matches("text,tspan") ? shape : shape.querySelector("text");
  return found.length || !home ? found : [home.appendChild(new Text())];
}

class Stage {
  constructor(element, drawing, tracks) {
    this.tracks = tracks;
    this.svg = build(drawing.root);
    shrinkLabels(this.svg);
    this.overlay = build(["svg", { class: "frames" }]);
    this.canvas = element.appendChild(document.createElement("div"));
    const host = document.createElement("div");
    host.attachShadow({ mode: "open" }).append(this.svg);
    this.canvas.append(host, this.overlay);
    const shapes = [];
    for (const node of this.svg.querySelectorAll("[data-key]")) shapes[node.dataset.key] = node;
    this.ieds = new Map(Object.entries(drawing.ieds).map(([ied, key]) => [ied, shapes[key]]));
    this.holders = new Map();
    this.applied = new Map(); // for each node that is bound, each property's own and present value
    this.bindings = drawing.bindings.flatMap((b) => b.shapes.map((key) => this.bind(b, shapes[key])));
    this.show(0, 0);
    this.fit(drawing.copies.map((key) => shapes[key]));
  }

  bind(binding, shape) {
    const has = (key) => key in binding;
    return {
      ...binding,
      shape,
      holder: MOVES.some(has) && this.holder(shape, binding.pivot),
      filled: has("fill") ? painted(shape, "fill") : [],
      stroked: has("stroke") ? painted(shape, "stroke") : [],
      words: has("text") || has("value") ? wordsOf(shape) : [],
    };
  }

  // A group around it takes the movement, so that the shape keeps its own transform.
  holder(part, pivot) {
    const shape = part.closest("text,foreignObject") ?? part;
    if (!this.holders.has(shape)) {
      const group = build(["g", { style: "transform-box:fill-box;transform-origin:center" }]);
      shape.replaceWith(group);
      group.append(shape);
      this.holders.set(shape, group);
    }
    const group = this.holders.get(shape);
    if (pivot) group.style.transformOrigin = pivot.replace("centre", "center");
    return group;
  }

  fit(copies) {
    const { svg } = this;
    const [wide, high] = ["width", "height"].map((key) => pixels(svg.getAttribute(key)));
    let box = svg.viewBox.baseVal;
    if (!box?.width) box = wide && high ? { x: 0, y: 0, width: wide, height: high } : svg.getBBox();
    let { x, y, width, height } = box;
    const widest = Math.min(2 * (wide || Infinity), (TALLEST * width) / height);
    const first = width;
    svg.style.cssText += ";display:block;width:100%;height:auto";
    const frame = () => svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    frame();
    const whole = svg.getBoundingClientRect();
    for (const copy of copies) {
      const { right, bottom } = copy.getBoundingClientRect();
      width = Math.max(width, ((right - whole.left) * first) / whole.width || 0);
      height = Math.max(height, ((bottom - whole.top) * first) / whole.width || 0);
    }
    frame();
    this.canvas.style.cssText = `--growth:${width / first};--widest:${widest}px`;
  }

  // `watched` is the time in seconds of watching, by which things spin and flow.
  show(time, watched) {
    const wanted = new Map();
    const want = (node, property, value) =>
      wanted.set(node, { ...wanted.get(node), [property]: value });
    const moves = new Map();
    for (const binding of this.bindings) {
      const { shape, holder } = binding;
      const read = (key, otherwise) => this.tracks[binding[key]]?.between(time) ?? otherwise;
      const isUnknown = (key) => key in binding && read(key) === undefined;
      if (["when", "show"].some(isUnknown)) want(shape, "opacity", "0.25");
      if (!read("when", !("when" in binding))) continue;
      if ("show" in binding) want(shape, "display", read("show", 1) ? "inline" : "none");
      if ("opacity" in binding) want(shape, "opacity", String(read("opacity", 1)));
      if ("flow" in binding) want(shape, "stroke-dashoffset", String(-read("flow", 0) * watched));
      for (const node of binding.filled) {
        want(node, node instanceof SVGElement ? "fill" : "color", binding.fill);
      }
      for (const node of binding.stroked) want(node, "stroke", binding.stroke);
      const parts = [binding.text, this.tracks[binding.value]?.words(time, binding.decimals)];
      const words = parts.filter(Boolean).join(" ");
      binding.words.forEach((node, index) => want(node, "words", index ? "" : words));
      if (holder) {
        const [x, y, angle, wide, high] = moves.get(holder) ?? [0, 0, 0, 1, 1];
        const turn = read("rotate", 0) + ((read("spin", 0) * watched) % 1) * 360;
        const size = [wide * read("scale_x", 1), high * read("scale_y", 1)];
        moves.set(holder, [x + read("x", 0), y + read("y", 0), angle + turn, ...size]);
      }
    }
    for (const [holder, [x, y, angle, ...size]] of moves) {
      want(holder, "transform", `translate(${x}px,${y}px) rotate(${angle}deg) scale(${size})`);
    }
    this.apply(wanted);
  }

  apply(wanted) {
    for (const [node, values] of wanted) {
      const known = this.applied.get(node) ?? this.applied.set(node, {}).get(node);
      for (const property in values) {
        known[property] ??= { own: node.data ?? node.style.getPropertyValue(property) };
      }
    }
    for (const [node, known] of this.applied) {
      for (const [property, state] of Object.entries(known)) {
        const value = wanted.get(node)?.[property];
        if (value === state.now) continue;
        state.now = value;
        if (property === "words") node.data = value ?? state.own;
        else node.style.setProperty(property, value ?? state.own, value ? "important" : "");
      }
    }
  }

  // Each of `passing` is {from, to, kind, strength}, and `along` if a frame is under way.
  showFrames(passing) {
    const whole = this.canvas.getBoundingClientRect();
    const size = Math.max(0.5, Math.min(1, whole.width / 900));
    const drawn = [];
    for (const { from, to, kind, strength, along } of passing) {
      const [a, b] = [from, to].map((ied) => this.ieds.get(ied)?.getBoundingClientRect());
      if (!(a?.width || a?.height) || !(b?.width || b?.height)) continue;
      const [p, q] = [edge(a, b, whole), edge(b, a, whole)];
      // It bows to its left, so that the two directions are apart.
      const bow = Math.min(0.16, 50 / (Math.hypot(q[0] - p[0], q[1] - p[1]) || 1));
      const c = [(p[0] + q[0]) / 2 + bow * (q[1] - p[1]), (p[1] + q[1]) / 2 - bow * (q[0] - p[0])];
      const at = (u) => [0, 1].map((i) => (1 - u) ** 2 * p[i] + 2 * u * (1 - u) * c[i] + u * u * q[i]);
      const mark = (name, d, where, turn = 0) =>
        ["path", { class: name, d, transform: `translate(${where}) rotate(${turn}) scale(${size})` }];
      const parts = [["path", { class: "way", d: `M${p}Q${c} ${q}` }]];
      if (kind === "lost") parts.push(mark("cross", "M-5-5 5 5M-5 5 5-5", at(0.6)));
      else {
        const turn = (Math.atan2(q[1] - c[1], q[0] - c[0]) * 180) / Math.PI;
        parts.push(mark("head", "M0 0-9-4-9 4Z", q, turn));
      }
      drawn.push(["g", { class: kind, opacity: strength }, ...parts]);
      if (along !== undefined) {
        const where = at(along * (kind === "lost" ? 0.6 : 1));
        drawn.push(["g", { class: kind }, mark("frame", "M-9-6H9V6H-9ZM9-6 0 1-9-6", where)]);
      }
    }
    this.overlay.setAttribute("viewBox", `0 0 ${whole.width} ${whole.height}`);
    this.overlay.replaceChildren(...drawn.map(build));
  }
}

// Where the line from one box's centre to another's leaves the first.
function edge(box, other, whole) {
  const centre = (of) => [of.left + of.width / 2 - whole.left, of.top + of.height / 2 - whole.top];
  const [[x, y], [toX, toY]] = [centre(box), centre(other)];
  const [across, down] = [box.width / 2 / Math.abs(toX - x), box.height / 2 / Math.abs(toY - y)];
  const share = Math.min(across || 0.45, down || 0.45, 0.45);
  return [x + share * (toX - x), y + share * (toY - y)];
}
