const read = id => JSON.parse(document.getElementById(id).textContent);
const all = selector => [...document.querySelectorAll(selector)];
const PRINTED_WIDTH = 680; // pixels between the margins of A4

Plotly.register(read("locale"));
read("figures").forEach((figure, at) =>
  Plotly.newPlot("chart-" + at, figure.data, figure.layout,
    {responsive: true, displayModeBar: false, locale: document.documentElement.lang, ...figure.config}));

// A browser does not draw a chart anew for paper, and it cuts off a table that is too wide.
addEventListener("beforeprint", () => {
  all(".chart").forEach(chart => {
    if (chart.data[0].type !== "sankey") return Plotly.relayout(chart, {width: PRINTED_WIDTH - 2, height: chart.layout.height});
    chart.style.setProperty("--width", chart.clientWidth + "px"); // it would be printed while its bands still move
    chart.style.setProperty("--fit", (PRINTED_WIDTH - 2) / chart.offsetWidth);
  });
  all("table").forEach(table => {
    table.style.width = "min-content";
    table.style.setProperty("--fit", Math.min(1, 0.97 * PRINTED_WIDTH / table.offsetWidth));
    table.style.width = "";
  });
});
addEventListener("afterprint", () => all(".chart").forEach(chart => Plotly.relayout(chart, {width: null})));
