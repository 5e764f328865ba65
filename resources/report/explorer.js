// The network at any time and under any rule. workflow_scripts/report/network_data.py packs the data.
const RULE_BITS = { paper: 1, signed: 2, fdr: 4, top: 8 };
const POSITIVE_BIT = 16, SIZE_SHIFT = 5;
const COLOURS = { positive: "#D55E00", negative: "#0072B2" };
const NAMED_IN_BRAIN = 10;
const PLOT = { left: 45, right: 890, top: 22, bottom: 110 };

const byId = (id) => document.getElementById(id);
const networks = JSON.parse(byId("networks").textContent);
const slider = byId("time");
let network, codes, focused = null, timer = null;

function draw(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function edgesAt(t) {
  const n = network.labels.length, bit = RULE_BITS[byId("rule").value], edges = [];
  for (let pair = 0; pair < n * n; pair++) {
    const code = codes[pair * network.times + t - 1];
    if (!(code & bit)) continue;
    const sign = code & POSITIVE_BIT ? "positive" : "negative";
    edges.push({ receiver: Math.floor(pair / n), sender: pair % n, sign, size: code >> SIZE_SHIFT });
  }
  return edges;
}

const plotX = (t) => PLOT.left + ((t - 1) / (network.times - 1)) * (PLOT.right - PLOT.left);

function drawCounts() {
  const svg = byId("counts"), band = network.bands[byId("rule").value];
  const counts = Array.from({ length: network.times }, (_, index) => edgesAt(index + 1).length);
  const most = Math.ceil(Math.max(1, ...counts, ...(band?.upper ?? [])));
  const points = (values) => values.map((value, index) =>
    `${plotX(index + 1)},${PLOT.bottom - (value / most) * (PLOT.bottom - PLOT.top)}`);
  svg.replaceChildren();
  if (band) {
    const outline = [...points(band.upper), ...points(band.lower).reverse()];
    draw(svg, "polygon", { class: "band", points: outline.join(" ") });
  }
  byId("band-note").hidden = !band;
  draw(svg, "path", { class: "axis", d: `M${PLOT.left},${PLOT.top}V${PLOT.bottom}H${PLOT.right}` });
  draw(svg, "polyline", { class: "count", points: points(counts).join(" ") });
  draw(svg, "line", { id: "cursor", y1: PLOT.top, y2: PLOT.bottom });
  for (const [x, y, anchor, text] of [
    [PLOT.left, 12, "start", "Connections"],
    [PLOT.left - 6, PLOT.top + 4, "end", most],
    [PLOT.left - 6, PLOT.bottom + 4, "end", 0],
    [PLOT.left, PLOT.bottom + 16, "start", "t = 1"],
    [PLOT.right, PLOT.bottom + 16, "end", `t = ${network.times}`],
  ]) draw(svg, "text", { x, y, "text-anchor": anchor }, text);
}

function drawRegions() {
  const svg = byId("network"), fontSize = network.labels.length > 60 ? 10 : 13;
  const longest = Math.max(...network.labels.map((label) => label.length));
  const radius = 310 - 0.62 * fontSize * longest;
  network.points = network.angles.map((angle) => [radius * Math.cos(angle), -radius * Math.sin(angle)]);
  svg.replaceChildren();
  for (const [sign, fill] of Object.entries(COLOURS)) {
    const marker = draw(svg, "marker", {
      id: `head-${sign}`, markerUnits: "userSpaceOnUse", markerWidth: 10, markerHeight: 8,
      refX: 15, refY: 4, orient: "auto",
    });
    draw(marker, "path", { d: "M0,0L10,4L0,8z", fill });
  }
  draw(svg, "g", { id: "edges" });
  network.points.forEach(([x, y], index) => {
    const group = draw(svg, "g", { class: "region", transform: `translate(${x} ${y})`, tabindex: 0 });
    const turn = network.labels.length > 10 ? (-network.angles[index] * 180) / Math.PI + (x < 0 ? 180 : 0) : 0;
    draw(group, "title", {}, network.names[index]);
    draw(group, "circle", { r: network.labels.length > 60 ? 3 : 5 });
    draw(group, "text", {
      x: x < 0 ? -9 : 9, dy: "0.35em", "font-size": fontSize,
      "text-anchor": x < 0 ? "end" : "start", transform: `rotate(${turn})`,
    }, network.labels[index]);
    group.onpointerenter = group.onfocus = () => { focused = index; showTime(); };
    group.onpointerleave = group.onblur = () => { focused = null; showTime(); };
  });
}

function drawEdges(edges) {
  const layer = byId("edges");
  layer.replaceChildren();
  for (const { sender, receiver, sign, size } of edges) {
    if (focused !== null && focused !== sender && focused !== receiver) continue;
    const [x0, y0] = network.points[sender], [x1, y1] = network.points[receiver];
    // Bend inwards, and to one side so that the two directions of a pair stay apart.
    const inwards = (1 - 0.4 * Math.sqrt(Math.hypot(x1 - x0, y1 - y0) / Math.hypot(x0, y0))) / 2;
    const bend = [(x0 + x1) * inwards - 0.09 * (y1 - y0), (y0 + y1) * inwards + 0.09 * (x1 - x0)];
    draw(layer, "path", {
      d: `M${x0},${y0}Q${bend} ${x1},${y1}`, stroke: COLOURS[sign], "stroke-width": 0.7 + 0.4 * size,
      "marker-end": `url(#head-${sign})`, "data-pair": `${sender}>${receiver}`,
    });
  }
}

function busiestFirst(edges) {
  const regions = network.labels.map((label, index) => ({ label, index, sent: 0, received: 0 }));
  for (const { sender, receiver } of edges) { regions[sender].sent++; regions[receiver].received++; }
  return regions.sort((a, b) => b.sent + b.received - a.sent - a.received);
}

function listSignals(regions) {
  byId("signals").replaceChildren();
  for (const { label, sent, received } of regions) {
    const row = byId("signals").insertRow();
    [label, sent, received].forEach((textContent, column) =>
      Object.assign(row.insertCell(), { textContent, className: column ? "number" : "" }));
  }
}

function showTime() {
  const t = slider.valueAsNumber, edges = edgesAt(t), regions = busiestFirst(edges);
  drawEdges(edges);
  listSignals(regions);
  for (const end of ["x1", "x2"]) byId("cursor").setAttribute(end, plotX(t));
  byId("status").textContent =
    `t = ${t} (scan ${network.firstScan + t - 1}): ${edges.length} connection${edges.length === 1 ? "" : "s"}` +
    ` under ${network.model}.${network.synthetic ? " Synthetic data." : ""}`;
  if (network.places) {
    const named = regions.slice(0, NAMED_IN_BRAIN).filter((r) => r.sent || r.received).map((r) => r.index);
    const message = { places: network.places, labels: network.labels, named, edges, colours: COLOURS };
    byId("brain").contentWindow.postMessage(message, "*");
  }
}

async function showDataset() {
  const chosen = networks[byId("dataset").selectedIndex], unpacked = await unpack(chosen.codes);
  if (chosen !== networks[byId("dataset").selectedIndex]) return;
  [network, codes, focused, slider.max] = [chosen, unpacked, null, chosen.times];
  byId("network-warning").textContent = network.warning && `Warning: ${network.warning}`;
  if (byId("brain")) {
    byId("brain-pane").hidden = !network.places;
    byId("no-brain").hidden = Boolean(network.places);
    if (network.places) byId("brain").srcdoc ||= JSON.parse(byId("brain-page").textContent);
  }
  drawRegions();
  drawCounts();
  showTime();
}

function togglePlay() {
  const advance = () => { slider.value = (slider.valueAsNumber % network.times) + 1; showTime(); };
  timer = timer ? clearInterval(timer) : setInterval(advance, 120);
  byId("play").textContent = timer ? "Pause" : "Play";
}

await showDataset();
byId("dataset").onchange = showDataset;
byId("rule").onchange = () => { drawCounts(); showTime(); };
byId("play").onclick = togglePlay;
slider.oninput = showTime;
// The brain says when it is ready for its first network.
addEventListener("message", showTime);
