"use strict";
const figures = JSON.parse(document.getElementById("figures").textContent);
const options = {
  responsive: true,
  displaylogo: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]],
};
const timed = [];
let range = null; // of the shared time axis

function zoom(to) {
  range = to;
  for (const chart of timed) {
    if (String(chart.layout.xaxis.range) !== String(to)) {
      Plotly.relayout(chart, { "xaxis.range": [...to] });
    }
  }
}

async function draw(chart) {
  if (chart.dataset.drawn || chart.closest("[hidden]")) return;
  chart.dataset.drawn = "yes";
  const { data, layout } = figures[chart.dataset.figure];
  await Plotly.newPlot(chart, data, layout, options);
  if (chart.classList.contains("timed")) {
    timed.push(chart);
    chart.on("plotly_relayout", () => zoom([...chart.layout.xaxis.range]));
    if (range) zoom(range);
  }
}

async function drawAll(within) {
  for (const chart of within.querySelectorAll(".chart")) {
    await draw(chart);
    await new Promise((resume) => setTimeout(resume)); // lets the verdicts be read meanwhile
  }
}

for (const picker of document.querySelectorAll(".picker")) {
  const choice = picker.querySelector("select");
  const show = () =>
    picker.querySelectorAll(".panel").forEach((p, i) => (p.hidden = i !== choice.selectedIndex));
  choice.addEventListener("change", () => (show(), drawAll(picker)));
  show();
}

for (const button of document.querySelectorAll("[data-from]")) {
  button.addEventListener("click", () => {
    zoom([Number(button.dataset.from), Number(button.dataset.to)]);
    document.querySelector(".timed")?.closest("section").scrollIntoView();
  });
}

drawAll(document).then(() => (document.body.dataset.ready = "yes"));
