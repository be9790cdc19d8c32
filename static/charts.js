const config = { responsive: true, displayModeBar: false, showSendToCloud: false };

for (const element of document.querySelectorAll("[data-chart]")) {
  const figure = JSON.parse(document.getElementById(element.dataset.chart).textContent);
  // Dragging to zoom would stop a phone from scrolling past the chart.
  if (matchMedia("(pointer: coarse)").matches) figure.layout.dragmode = false;
  Plotly.newPlot(element, figure.data, figure.layout, config);
}
