// Draws the charts, and ties their time axes to each other and to the moving picture.
const { figures, films } = JSON.parse(document.getElementById("data").textContent);
const options = {
  responsive: true,
  displaylogo: false,
  showTips: false,
  displayModeBar: false,
};
const timed = [];
let range = null; // of the shared time axis, in seconds
let cursorAt = null; // in nanoseconds
const players = [...document.querySelectorAll(".player")].map(
  (element) => new Player(element, films[element.dataset.film]),
);

function zoom(to) {
  if (String(range) === String(to)) return;
  range = to;
  for (const chart of timed) {
    if (String(chart.layout.xaxis.range) !== String(to)) {
      Plotly.relayout(chart, { "xaxis.range": [...to] });
    }
  }
  players[0]?.span(to[0] * 1e9, to[1] * 1e9);
  showCursor(cursorAt);
}

function showCursor(time) {
  cursorAt = time;
  for (const chart of timed) {
    const [from, to] = chart.layout.xaxis.range;
    const share = time === null ? -1 : (time / 1e9 - from) / (to - from);
    const cursor = chart.nextElementSibling;
    cursor.hidden = share < 0 || share > 1;
    cursor.style.setProperty("--share", share);
  }
}

// plotly covers the page while a button is down, so a chart gets no click of its own.
function seekOnClick(chart) {
  chart.addEventListener("pointerdown", (down) => {
    const seek = (up) => {
      const { left, width } = chart.getBoundingClientRect();
      const { margin, xaxis } = chart.layout;
      const share = (up.clientX - left - margin.l) / (width - margin.l - margin.r);
      const isClick = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 4;
      const time = (xaxis.range[0] + share * (xaxis.range[1] - xaxis.range[0])) * 1e9;
      if (isClick && share >= 0 && share <= 1) {
        players[0].goTo(Math.max(0, Math.min(players[0].film.end, time)));
      }
    };
    document.addEventListener("pointerup", seek, { once: true });
  });
}

async function draw(chart) {
  if (chart.dataset.drawn || chart.closest("[hidden]")) return;
  chart.dataset.drawn = "yes";
  const { data, layout } = figures[chart.dataset.figure];
  if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false; // a finger scrolls
  await Plotly.newPlot(chart, data, layout, options);
  if (chart.classList.contains("timed")) {
    timed.push(chart);
    if (range) await Plotly.relayout(chart, { "xaxis.range": [...range] });
    chart.on("plotly_relayout", (change) => {
      if (Object.keys(change).some((key) => key.startsWith("xaxis"))) zoom([...chart.layout.xaxis.range]);
    });
    if (players.length) seekOnClick(chart);
    showCursor(cursorAt);
  }
}

async function drawAll(within) {
  for (const chart of within.querySelectorAll(".chart")) {
    await new Promise((resume) => setTimeout(resume)); // lets the verdicts be read meanwhile
    await draw(chart);
  }
}

for (const picker of document.querySelectorAll(".picker")) {
  const choice = picker.querySelector("select");
  const show = () =>
    picker.querySelectorAll(".panel").forEach((p, i) => (p.hidden = i !== choice.selectedIndex));
  choice.addEventListener("change", () => (show(), drawAll(picker)));
  show();
}

// A failure, wherever it is named, leads to its moment.
for (const element of document.querySelectorAll("[data-at]")) {
  element.addEventListener("click", () => {
    const { at, from, to } = element.dataset;
    const player = players.find((each) => each.element.contains(element)) ?? players[0];
    if (from) zoom([Number(from), Number(to)]);
    else if (range && (at < player.from || at > player.to)) zoomOut();
    if (player) player.goTo(Number(at));
    else showCursor(Number(at));
    if (!player?.element.contains(element)) {
      (player?.element ?? document.querySelector(".timed"))?.closest("section").scrollIntoView();
    }
  });
}

// The figures' own layouts are changed by zooming, so the whole range is noted first.
const wholeRange = figures[document.querySelector(".timed")?.dataset.figure]?.layout.xaxis.range.slice();
const zoomOut = () => zoom([...wholeRange]);
for (const button of document.querySelectorAll(".zoom-out")) button.addEventListener("click", zoomOut);

drawAll(document).then(() => (document.body.dataset.ready = "yes"));
