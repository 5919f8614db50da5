// Figures, in the units that the reader has picked.

// A value in SI units is scale * number + offset.
const UNITS = {
  t: { K: [1, 0], "°C": [1, 273.15], "°F": [5 / 9, 273.15 - 160 / 9] },
  p: { Pa: [1, 0], kPa: [1e3, 0], mbar: [100, 0], bar: [1e5, 0], mmHg: [133.322387415, 0], atm: [101325, 0], psia: [6894.757293168, 0] },
};
const picked = { t: "K", p: "Pa" };
const fromSi = (value, kind) => (value - UNITS[kind][picked[kind]][1]) / UNITS[kind][picked[kind]][0];
const toSi = (value, kind) => value * UNITS[kind][picked[kind]][0] + UNITS[kind][picked[kind]][1];

function draw(plot) {
  const { data, layout, units = "" } = JSON.parse(plot.nextElementSibling.textContent);
  for (const axis of units) {
    const kind = axis === "x" ? "t" : "p";
    const scale = layout[`${axis}axis`];
    for (const trace of data) trace[axis] = trace[axis].map((value) => (value === null ? null : fromSi(value, kind)));
    scale.title.text = `${kind.toUpperCase()}, ${picked[kind]}`;
    if (scale.range) scale.range = scale.range.map((power) => Math.log10(fromSi(10 ** power, kind)));
  }
  layout.font = { family: "system-ui, sans-serif", size: plot.clientWidth < 450 ? 10 : 12 };
  // Under a finger, dragging scrolls the page. A mouse drags to zoom, and a double click zooms out.
  if (matchMedia("(any-pointer: coarse)").matches) layout.dragmode = false;
  return Plotly.react(plot, data, layout, { responsive: true, displayModeBar: false });
}

const drawAll = () => document.querySelectorAll("figure:not([hidden]) .plot").forEach(draw);

function showView(menu) {
  for (const figure of menu.closest("p").nextElementSibling.children) figure.hidden = figure.dataset.view !== menu.value;
}

for (const menu of document.querySelectorAll(".views")) {
  menu.value = remembered(menu.name) ?? menu.value;
  menu.selectedIndex = Math.max(menu.selectedIndex, 0);
  showView(menu);
  menu.addEventListener("change", () => {
    remember(menu.name, menu.value);
    showView(menu);
    drawAll();
  });
}

async function saveFigure(figure) {
  const plot = figure.querySelector(".plot");
  const address = await Plotly.toImage(plot, { format: "svg", width: 720, height: plot.clientHeight });
  saveFile(figure.querySelector("figcaption").textContent, "svg", address);
}

document.addEventListener("click", ({ target }) => target.dataset.save === "svg" && saveFigure(target.closest("figure")));
addEventListener("DOMContentLoaded", drawAll);
