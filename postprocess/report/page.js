// The page's plain elements, and access to the report's data. Users' text only ever goes in as text.

/** Users' names are keys in the data, so no object in it may inherit a `toString` or a `constructor`. */
function withoutPrototypes(value) {
  if (value === null || typeof value !== 'object') return value;
  Object.values(value).forEach(withoutPrototypes);
  return Array.isArray(value) ? value : Object.setPrototypeOf(value, null);
}

const report = withoutPrototypes(JSON.parse(document.getElementById('report').textContent));

const units = (report.runs?.[0] ?? report).units;
units.speed = `${units.length}/${units.time}`;

function add(parent, tag, text, className) {
  const node = parent.appendChild(document.createElement(tag));
  if (text !== undefined) node.textContent = text;
  if (className) node.className = className;
  return node;
}

function addSection(title, note) {
  const section = add(document.querySelector('main'), 'section');
  add(section, 'h2', title);
  if (note) add(section, 'p', note, 'note');
  return section;
}

function addWarnings(warnings) {
  for (const text of warnings) add(document.querySelector('main'), 'p', text, 'warning');
}

function figures(value, digits = 4) {
  if (!Number.isFinite(value)) return typeof value === 'string' ? value : '–';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(digits - 1).replace(/\.?0+e/, 'e');
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

function addTable(parent, header, rows) {
  const table = add(parent, 'table');
  const head = add(table, 'tr');
  for (const title of header) add(head, 'th', title);
  for (const cells of rows) {
    const row = add(table, 'tr');
    for (const cell of cells) add(row, 'td', figures(cell));
  }
}

function addCase(source, title = 'The case, with its model and defaults') {
  const details = add(document.querySelector('main').lastElementChild, 'details');
  add(details, 'summary', title);
  add(details, 'pre', source.case);
}

/** A list to choose from. Returns a function that gives the index chosen. */
function addChoice(controls, title, options, onChange, first = 0) {
  const select = add(add(controls, 'label', title), 'select');
  for (const option of options) add(select, 'option', option);
  select.selectedIndex = Math.max(first, 0);
  select.onchange = onChange;
  return () => select.selectedIndex;
}

function column(table, name) {
  return table?.columns[table.names.indexOf(name)];
}

function hasNumbers(values) {
  return Boolean(values?.some(Number.isFinite));
}

function labelOf(name) {
  return (report.runs?.[0] ?? report).labels[name] ?? {};
}

/** "b (1/day)", for an axis. */
function withUnit(name, shown = name) {
  const unit = labelOf(name).unit ?? (/^(v_min|speed(_[+-][xy])?)_*$/.test(name) ? units.speed : '');
  return unit && unit !== '1' ? `${shown} (${unit})` : shown;
}

function described(name) {
  return labelOf(name).description ? `${name}: ${labelOf(name).description}` : name;
}

const timeAxis = `time (${units.times})`;

function showReport() {
  ({run: showRun, analysis: showAnalysis, bifurcation: showBifurcation, wave: showWave, sweep: showSweep,
    fit: showFit, control: showControl, comparison: showComparison})[report.kind]();
}
