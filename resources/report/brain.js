// Runs inside nilearn's page, and swaps its markers for the network that the explorer sends.
let latest = null;

function showNetwork() {
  const { places, labels, named, edges, colours } = latest;
  const along = (points) => Object.fromEntries(
    ["x", "y", "z"].map((axis, index) => [axis, points.map((point) => point && point[index])]));
  // Plotly reads tags and entities in text.
  const text = labels.map((label, index) =>
    named.includes(index) ? label.replace(/&/g, "&amp;").replace(/</g, "&lt;") : "");
  const regions = {
    mode: "markers+text", text, textfont: { size: 14, color: "black" },
    marker: { size: 3, color: "black" }, ...along(places),
  };
  const lines = Object.entries(colours).map(([sign, color]) => {
    const ends = edges.filter((edge) => edge.sign === sign)
      .flatMap((edge) => [places[edge.sender], places[edge.receiver], null]);
    return { mode: "lines", line: { color, width: 6 }, ...along(ends) };
  });
  const plot = document.getElementById("connectome-plot");
  const surfaces = [connectomeInfo.pial_left, connectomeInfo.pial_right];
  const traces = [regions, ...lines].map((trace) => ({ type: "scatter3d", ...trace }));
  // nilearn's opacity control redraws from its global `data`.
  data = [...surfaces, ...traces];
  Plotly.react(plot, data, plot.layout, getConfig());
  latest = null;
}

$(document).ready(() => {
  addEventListener("message", (event) => {
    // Redrawing is slower than a slider moves, so only the latest network is drawn.
    if (!latest) setTimeout(showNetwork, 100);
    latest = event.data;
  });
  parent.postMessage("ready", "*");
});
