// The network at any time and under any rule. workflow_scripts/report/explorer.py packs the data.
const HYBRID_BITS = { lagged: 1, same_scan: 2, hybrid: 3 }, WEAKENED_BIT = 4, OFF_BIT = 8;
const RULE_BITS = { ...HYBRID_BITS, paper: 1, signed: 2, fdr: 4, top: 8 };
const POSITIVE_BIT = 16, SIZE_SHIFT = 5;
const COLOURS = { positive: "#D55E00", negative: "#0072B2" };
const NAMED_IN_BRAIN = 10, MOST_DRAWN = { lines: 400, arrows: 120 };
const PLOT = { left: 45, right: 890, top: 10, bottom: 110 };
const MARK_HEIGHT = 13, MARK_COLOURS = ["#009E73", "#CC79A7", "#E69F00"];

const byId = (id) => document.getElementById(id);
const [entries, layouts] = JSON.parse(byId("networks").textContent);
const networks = entries.map((entry) => ({ ...entry, ...layouts[entry.layout] }));
const slider = byId("time");
let network, view, hovered = null, pinned = null, timer = null;

function draw(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).arrayBuffer();
}

const viewOf = (network, rule) => network.views[rule in HYBRID_BITS ? "hybrid" : "paper"];
const isLine = (code, rule) => rule in HYBRID_BITS && Boolean(code & HYBRID_BITS.same_scan);
const isOff = (code, rule) => isLine(code, rule) && Boolean(code & OFF_BIT);
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

// At each time: the arrows, the lines, and those lines that are weaker than their average.
async function countsOf(network, rule) {
  const view = viewOf(network, rule), bit = RULE_BITS[rule];
  const [arrows, lines, weakened] = [0, 0, 0].map(() => new Array(view.times).fill(0));
  // Only one is kept unpacked: with many regions each takes megabytes.
  const codes = new Uint8Array(await unpack(view.codes)), pairs = new Uint16Array(await unpack(view.pairs));
  codes.forEach((code, index) => {
    if (!(code & bit) || isOff(code, rule)) return;
    (isLine(code, rule) ? lines : arrows)[index % view.times]++;
    if (isLine(code, rule) && code & WEAKENED_BIT) weakened[index % view.times]++;
  });
  const hasLines = rule in HYBRID_BITS && rule !== "lagged", hasArrows = rule !== "same_scan";
  return { ...view, codes, pairs, arrows, lines, weakened, rule, hasLines, hasArrows };
}

function edgesAt(t) {
  const edges = [];
  for (let link = 0; 2 * link < view.pairs.length; link++) {
    const code = view.codes[link * view.times + t - 1], line = isLine(code, view.rule);
    if (!(code & RULE_BITS[view.rule])) continue;
    edges.push({
      receiver: view.pairs[2 * link], sender: view.pairs[2 * link + 1], line,
      off: isOff(code, view.rule), weakened: line && Boolean(code & WEAKENED_BIT),
      sign: code & POSITIVE_BIT ? "positive" : "negative", size: code >> SIZE_SHIFT,
    });
  }
  return edges;
}

const plotX = (t) => PLOT.left + ((t - 1) / Math.max(view.times - 1, 1)) * (PLOT.right - PLOT.left);

function drawCounts() {
  const svg = byId("counts"), band = view.bands[view.rule];
  // The plot is as many units wide as it has pixels, so its text keeps its size on a phone.
  PLOT.right = svg.parentElement.clientWidth - 10;
  const linesChange = view.hasLines && new Set(view.lines).size > 1;
  const shown = [view.arrows, view.weakened, linesChange ? view.lines : [], band?.upper ?? []];
  const most = Math.ceil(shown.flat().reduce((a, b) => Math.max(a, b), 1));
  const points = (values) => values.map((value, index) =>
    `${plotX(index + 1)},${PLOT.bottom - (value / most) * (PLOT.bottom - PLOT.top)}`);
  svg.replaceChildren();
  if (band) {
    const outline = [...points(band.upper), ...points(band.lower).reverse()];
    draw(svg, "polygon", { class: "band", points: outline.join(" ") });
  }
  byId("band-note").hidden = !band;
  draw(svg, "path", { class: "axis", d: `M${PLOT.left},${PLOT.top}V${PLOT.bottom}H${PLOT.right}` });
  const key = [];
  if (view.hasArrows) {
    // The line breaks where no lags were fitted, since a count of 0 there would be no finding.
    const unfitted = new Set(view.unfitted), breaksBefore = (t) => t === 1 || unfitted.has(t - 1);
    const steps = points(view.arrows).map((point, index) =>
      unfitted.has(index + 1) ? "" : `${breaksBefore(index + 1) ? "M" : "L"}${point}`);
    draw(svg, "path", { class: "count", d: steps.join("") });
    key.push("Blue: lagged connections.");
  }
  if (linesChange) {
    draw(svg, "polyline", { class: "line-count", points: points(view.lines).join(" ") });
    key.push("Black: same-scan connections.");
  }
  if (view.weakened.some(Boolean)) {
    draw(svg, "polyline", { class: "weakened", points: points(view.weakened).join(" ") });
    key.push("Dashed: same-scan connections that are weaker than their average.");
  }
  byId("counts-key").textContent = key.join(" ");
  draw(svg, "line", { id: "cursor", y1: PLOT.top, y2: PLOT.bottom });
  for (const [x, y, anchor, text] of [
    [PLOT.left - 6, PLOT.top + 4, "end", most],
    [PLOT.left - 6, PLOT.bottom + 4, "end", 0],
    [PLOT.left, PLOT.bottom + 16, "start", `scan ${view.firstScan}`],
    [PLOT.right, PLOT.bottom + 16, "end", `scan ${view.firstScan + view.times - 1}`],
  ]) draw(svg, "text", { x, y, "text-anchor": anchor }, text);
  drawMarks(svg);
}

// A row for the censored scans and for each kind of event, above the plot.
function drawMarks(svg) {
  const x = (scan) => Math.min(Math.max(plotX(scan - view.firstScan + 1), PLOT.left), PLOT.right);
  const height = 2 * MARK_HEIGHT * network.marks.length;
  svg.setAttribute("viewBox", `0 ${-height} ${PLOT.right + 10} ${PLOT.bottom + 20 + height}`);
  let kind = 0;
  network.marks.forEach(({ name, spans }, row) => {
    const y = -2 * MARK_HEIGHT * row - MARK_HEIGHT;
    const fill = name === "censored" ? "#666" : MARK_COLOURS[kind++ % MARK_COLOURS.length];
    draw(svg, "text", { x: PLOT.left, y: y - 4, fill }, name);
    for (const [start, length] of spans) {
      const width = Math.max(x(start + length) - x(start), 1);
      draw(svg, "rect", { class: "mark", x: x(start), y, width, height: 6, fill });
    }
  });
}

function drawRegions() {
  const svg = byId("network"), fontSize = Math.min(13, Math.max(4, 1150 / network.labels.length));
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
    draw(group, "circle", { r: Math.min(5, fontSize / 3) });
    draw(group, "text", {
      x: x < 0 ? -9 : 9, dy: "0.35em", "font-size": fontSize,
      "text-anchor": x < 0 ? "end" : "start", transform: `rotate(${turn})`,
    }, network.labels[index]);
    group.onpointerenter = group.onfocus = () => { hovered = index; showTime(); };
    group.onpointerleave = group.onblur = () => { hovered = null; showTime(); };
    group.onclick = () => { pinned = pinned === index ? null : index; showTime(); remember(true); };
    group.onkeydown = (event) => event.key === "Enter" && group.onclick();
  });
}

function drawEdges(edges) {
  const layer = byId("edges");
  layer.replaceChildren();
  for (const { sender, receiver, sign, size, line, weakened, off } of edges) {
    const [x0, y0] = network.points[sender], [x1, y1] = network.points[receiver];
    const stroke = { stroke: COLOURS[sign], "stroke-width": (0.7 + 0.4 * size) * (edges.length > 200 ? 0.5 : 1) };
    // Bend inwards, so that neighbours' links show, and an arrow to one side, apart from its reverse.
    const inwards = (1 - 0.4 * Math.sqrt(Math.hypot(x1 - x0, y1 - y0) / Math.hypot(x0, y0))) / 2;
    const aside = line ? 0 : 0.09;
    const bend = [(x0 + x1) * inwards - aside * (y1 - y0), (y0 + y1) * inwards + aside * (x1 - x0)];
    const kind = line
      ? { class: off ? "off" : weakened ? "line weakened" : "line", "data-pair": `${sender}-${receiver}` }
      : { "marker-end": `url(#head-${sign})`, "data-pair": `${sender}>${receiver}` };
    draw(layer, "path", { d: `M${x0},${y0}Q${bend} ${x1},${y1}`, ...stroke, ...kind });
  }
}

function busiestFirst(edges) {
  const regions = network.labels.map((label, index) => ({ label, index, lines: 0, sent: 0, received: 0 }));
  for (const { sender, receiver, line } of edges) {
    regions[sender][line ? "lines" : "sent"]++;
    regions[receiver][line ? "lines" : "received"]++;
  }
  for (const region of regions) region.total = region.lines + region.sent + region.received;
  return regions.sort((a, b) => b.total - a.total);
}

function listSignals(regions) {
  byId("degrees").className = `${view.hasLines ? "with-lines" : ""} ${view.hasArrows ? "with-arrows" : ""}`;
  byId("signals").replaceChildren();
  for (const { label, index, lines, sent, received } of regions) {
    const row = Object.assign(byId("signals").insertRow(), { title: network.names[index] });
    const cells = [[label, ""], [lines, "number lines"], [sent, "number arrows"], [received, "number arrows"]];
    for (const [textContent, className] of cells) Object.assign(row.insertCell(), { textContent, className });
  }
}

function listPartners(edges) {
  document.querySelectorAll(".region").forEach((group, index) => group.classList.toggle("pinned", index === pinned));
  byId("partners").hidden = pinned === null;
  if (pinned === null) return;
  const partners = edges.filter((edge) => touches(edge, pinned)).map(({ sender, receiver, line, sign }) => {
    const link = line ? "with" : sender === pinned ? "to" : "from";
    return `${link} ${network.names[sender === pinned ? receiver : sender]} (${sign})`;
  });
  byId("partners").textContent = `${network.names[pinned]}: ${partners.join(", ") || "no connection at this scan"}.`;
}

const touches = (edge, region) => edge.sender === region || edge.receiver === region;

// The view is kept in the browser's history, for Reload and Back.
function remember(isStep) {
  const state = { dataset: byId("dataset").selectedIndex, rule: byId("rule").value, time: slider.value, pinned };
  history[isStep ? "pushState" : "replaceState"](state, "");
}

async function recall(state) {
  if (!networks[state?.dataset]) return false;
  [byId("dataset").selectedIndex, byId("rule").value] = [state.dataset, state.rule];
  await showChoice();
  [slider.value, pinned] = [state.time, state.pinned];
  showTime();
  return true;
}

function statusAt(t, drawn) {
  const scan = view.firstScan + t - 1, [lines, arrows] = [view.lines[t - 1], view.arrows[t - 1]];
  const isHybrid = view.rule in HYBRID_BITS;
  const when = byId("timeline").hidden ? "" : isHybrid ? `Scan ${scan}: ` : `t = ${t} (scan ${scan}): `;
  const found = [
    view.hasLines && counted(lines, "same-scan connection"),
    view.hasArrows && (view.unfitted.includes(t) ? "no lags fitted" : counted(arrows, isHybrid ? "lagged connection" : "connection")),
  ];
  return `${when}${found.filter(Boolean).join(" and ")} under ${view.model}.` +
    `${drawn < lines + arrows ? ` The ${drawn} strongest are drawn.` : ""}${network.synthetic ? " Synthetic data." : ""}`;
}

function showTime() {
  const t = slider.valueAsNumber, all = edgesAt(t), focused = hovered ?? pinned;
  const edges = all.filter((edge) => !edge.off), regions = busiestFirst(edges);
  edges.sort((a, b) => b.weakened - a.weakened || b.size - a.size);
  const strongest = [
    ...edges.filter((edge) => edge.line).slice(0, MOST_DRAWN.lines),
    ...edges.filter((edge) => !edge.line).slice(0, MOST_DRAWN.arrows),
  ];
  const traces = all.filter((edge) => edge.off);
  drawEdges(focused === null ? [...traces, ...strongest] : all.filter((edge) => touches(edge, focused)));
  listSignals(regions);
  listPartners(edges);
  for (const end of ["x1", "x2"]) byId("cursor").setAttribute(end, plotX(t));
  byId("status").textContent = statusAt(t, strongest.length);
  if (network.places) {
    const named = regions.slice(0, NAMED_IN_BRAIN).filter((r) => r.total).map((r) => r.index);
    const message = { places: network.places, labels: network.labels, named, edges: strongest, colours: COLOURS };
    byId("brain").contentWindow.postMessage(message, "*");
  }
}

async function showChoice() {
  const menu = byId("rule"), choice = () => [networks[byId("dataset").selectedIndex], menu.value];
  for (const option of menu.options) option.disabled = !viewOf(choice()[0], option.value);
  if (menu.selectedOptions[0].disabled) menu.value = [...menu.options].find((option) => !option.disabled).value;
  const [chosen, rule] = choice(), tallied = await countsOf(chosen, rule);
  if (chosen !== choice()[0] || rule !== choice()[1]) return;
  // The scan stays, unless it has nothing to show: then the busiest one is taken.
  const t = chosen === network ? slider.valueAsNumber + view.firstScan - tallied.firstScan : 0;
  if (chosen !== network) pinned = null;
  [network, view, hovered, slider.max] = [chosen, tallied, null, tallied.times];
  const fewest = view.lines.reduce((a, b) => Math.min(a, b));
  const activity = view.arrows.map((count, index) => count + view.weakened[index] + view.lines[index] - fewest);
  slider.value = activity[t - 1] ? t : activity.indexOf(Math.max(...activity)) + 1;
  const isStill = view.times === 1 || !(view.hasArrows || activity.some(Boolean));
  byId("timeline").hidden = byId("play").hidden = isStill;
  if (isStill && timer) togglePlay();
  byId("network-warning").hidden = !view.warned;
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
  const advance = () => { slider.value = (slider.valueAsNumber % view.times) + 1; showTime(); };
  timer = timer ? clearInterval(timer) : setInterval(advance, 120);
  byId("play").textContent = timer ? "Pause" : "Play";
}

async function chooseSomethingToSee() {
  for (const { value: rule } of byId("rule").options) {
    for (const [index, network] of networks.entries()) {
      if (!viewOf(network, rule)) continue;
      const { arrows, lines } = await countsOf(network, rule);
      if (![...arrows, ...lines].some(Boolean)) continue;
      [byId("rule").value, byId("dataset").selectedIndex] = [rule, index];
      return;
    }
  }
}

if (!(await recall(history.state))) {
  await chooseSomethingToSee();
  await showChoice();
  remember(false);
}
byId("dataset").onchange = byId("rule").onchange = async () => { await showChoice(); remember(true); };
// A link within the page makes an entry of its own, which then gets the present view.
addEventListener("popstate", async (event) => (await recall(event.state)) || remember(false));
addEventListener("resize", () => { drawCounts(); showTime(); });
slider.onchange = () => remember(false);
byId("play").onclick = togglePlay;
slider.oninput = showTime;
// The brain says when it is ready for its first network.
addEventListener("message", showTime);
