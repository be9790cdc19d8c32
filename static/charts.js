const config = { responsive: true, displayModeBar: false, showSendToCloud: false };

// On a phone, long labels would leave no room for the chart. The data table has them in full.
function makeRoom({ data, layout }) {
  const long = data.flatMap((trace) => trace.x).filter((x) => typeof x === "string" && x.length > 12);
  layout.xaxis.labelalias = Object.fromEntries(long.map((x) => [x, `${x.replaceAll("<br>", " ").slice(0, 11)}…`]));
  layout.font.size = 11;
}

for (const element of document.querySelectorAll("[data-chart]")) {
  const figure = JSON.parse(document.getElementById(element.dataset.chart).textContent);
  // Dragging to zoom would stop a phone from scrolling past the chart.
  if (matchMedia("(pointer: coarse)").matches) figure.layout.dragmode = false;
  if (element.clientWidth < 500) makeRoom(figure);
  Plotly.newPlot(element, figure.data, figure.layout, config);
}
