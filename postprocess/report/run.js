// The report of a run.

/** One image of a packed field, as a grid. */
function unpack(field, index = 0) {
  const {columns, rows} = report.previews;
  const bytes = field.bytes ??= Uint8Array.from(atob(field.data), character => character.charCodeAt(0));
  const values = Array.from({length: columns * rows}, (_, k) => {
    const at = 2 * (index * columns * rows + k);
    const code = bytes[at] + 256 * bytes[at + 1];
    return code === 65535 ? NaN : field.low + code / 65534 * (field.high - field.low);
  });
  return {values, columns, rows};
}

function blockNote() {
  const block = report.previews.block.slice(0, report.summary.dimension);
  return block.some(size => size > 1) ? ` Values are means over ${block.join(' × ')} cells; fields.pvd has them all.` : '';
}

function showProfiles() {
  const {fields, maps, times, x: xRange, columns} = report.previews;
  const section = addSection('Along the line', 'Profiles at some times, and the whole run as a picture.' + blockNote());
  const chosen = addChoice(add(section, 'div', undefined, 'controls'), 'Show', fields.map(field => described(field.name)), draw);
  const plots = add(section, 'div', undefined, 'plots');
  const [profiles, picture] = [addFigure(plots, 'profiles'), addFigure(plots, 'space and time')];
  const x = columnCentres();
  function draw() {
    const field = fields[chosen()];
    const frames = times.map((_, k) => unpack(field, k).values);
    const shown = [...new Set([0, 1, 2, 3, 4, 5].map(k => Math.round(k * (times.length - 1) / 5)))];
    profiles(lineChart(shown.map((k, n) => ({name: figures(times[k]), x, y: frames[k], color: ramp(n, shown.length)})),
                       {x: `x (${units.length})`, y: withUnit(field.name), legend: units.time, xRange}));
    // Frames need not be evenly spaced, so each row of the picture takes the nearest.
    const yRange = rangeOf(times);
    const nearest = t => times.reduce((best, time, k) => Math.abs(time - t) < Math.abs(times[best] - t) ? k : best, 0);
    const values = Array.from({length: 260}, (_, j) => frames[nearest(yRange[0] + (j + 0.5) / 260 * (yRange[1] - yRange[0]))]).flat();
    picture(mapChart({values, columns, rows: 260}, {x: `x (${units.length})`, y: timeAxis, legend: withUnit(field.name), xRange, yRange}));
  }
  draw();
  for (const map of maps.filter(map => map.name === 'R0' && map.high > map.low))
    addFigure(plots, 'local R0')(lineChart([{x, y: unpack(map).values}], {title: 'Local R0', x: `x (${units.length})`, y: 'R0', xRange}));
  for (const map of maps.filter(map => map.name === 'speed' && map.high > map.low))
    addFigure(plots, 'local speed')(lineChart([{x, y: unpack(map).values}],
                                              {title: 'Local speed', x: `x (${units.length})`, y: `speed (${units.speed})`, xRange, yRange: [0, 1.5 * usualTop(map)]}));
}

/** Where a front leaps, its local speed has no bound, so a scale leaves out the fastest twentieth of the map. */
function usualTop(map) {
  const known = unpack(map).values.filter(Number.isFinite).sort((a, b) => a - b);
  return known[Math.floor(0.95 * (known.length - 1))];
}

function speedMap(map, options) {
  const grid = unpack(map);
  const top = usualTop(map);
  return mapChart({...grid, values: grid.values.map(value => Math.min(value, top))},
                  {...options, title: 'How fast the front passes', legend: `speed (${units.speed})`, range: [0, top]});
}

/** The axes and the size of a map of the previews. */
function mapFrame() {
  const {x: xRange, y: yRange} = report.previews;
  const aspect = (yRange[1] - yRange[0]) / (xRange[1] - xRange[0]);
  return {x: `x (${units.length})`, y: `y (${units.length})`, xRange, yRange, width: Math.max(100, 420 * Math.min(1, 1 / aspect)), height: Math.max(60, 420 * Math.min(1, aspect))};
}

function columnCentres() {
  const {x: [low, high], columns} = report.previews;
  return Array.from({length: columns}, (_, i) => low + (i + 0.5) / columns * (high - low));
}

function showMaps() {
  const {fields, maps, times} = report.previews;
  const {front, probes} = report.summary;
  const section = addSection('Maps', (front ? `The orange line is the front, where ${front.species} = ${figures(front.level)}. ` : '') +
                                     'Grey cells are outside the domain or have no value.' + blockNote());
  const options = {...mapFrame(), places: Object.entries(probes).map(([name, {point: [x, y]}]) => ({name, x, y}))};
  const controls = add(section, 'div', undefined, 'controls');
  const chosen = addChoice(controls, 'Show', fields.map(field => described(field.name)), draw);
  const slider = Object.assign(add(add(controls, 'label', 'Time'), 'input'), {type: 'range', min: 0, max: times.length - 1, oninput: draw});
  slider.value = times.length - 1;
  const plots = add(section, 'div', undefined, 'plots');
  const figure = addFigure(plots, 'map');
  function draw() {
    const field = fields[chosen()];
    figure(mapChart(unpack(field, Number(slider.value)),
                    {...options, title: `${field.name} on ${units.time} ${figures(times[slider.value])}`, legend: withUnit(field.name),
                     range: [field.low, field.high], lines: field.name === front?.species ? [{level: front.level, isBold: true}] : []}));
  }
  draw();
  for (const map of maps.filter(map => map.high > map.low)) {
    const own = map.name === 'R0' ? {title: `Local R0 on ${units.time} ${figures(report.summary.r0_time)}`, legend: 'R0', lines: [{level: 1, label: 'R0 = 1', isBold: true}]}
                                  : {title: 'When the front arrives', legend: `arrival time (${units.times})`};
    addFigure(plots, map.name)(map.name === 'speed' ? speedMap(map, options) : mapChart(unpack(map), {...options, ...own}));
  }
}

function speedChart(direction, front) {
  const t = column(report.front, 't');
  const positions = column(report.front, direction).map((value, k) => t[k] > (front.measured_until ?? Infinity) ? NaN : value ?? NaN);
  const sign = direction[0] === '+' ? 1 : -1;
  const x = t.slice(1).map((time, k) => (time + t[k]) / 2);
  const measured = x.map((_, k) => k < x.length / 25 ? NaN : sign * (positions[k + 1] - positions[k]) / (t[k + 1] - t[k]));
  const curves = [{name: 'measured', x, y: measured}];
  if (front.wave_speed != null) curves.push({name: 'travelling wave', x, y: x.map(() => front.wave_speed), color: palette[1], dash: dashed});
  if (front.v_min !== null) curves.push({name: 'v_min', x, y: x.map(() => front.v_min), color: 'black', dash: dashed});
  if (front.log_coefficient !== null && front.v_min !== null)
    curves.push({name: 'expected approach', x, y: x.map(time => front.v_min - front.log_coefficient / (time - t[0])), color: palette[1], dash: dashed});
  // The first moments would dwarf the slow approach.
  const [low, high] = rangeOf(curves.flatMap(curve => curve.y.slice(x.length / 8)));
  return lineChart(curves, {title: `Speed along ${direction}`, x: timeAxis, y: `speed (${units.speed})`, width: 360,
                            yRange: [low - (high - low) / 10, high + (high - low) / 10]});
}

/** From the speed that a front of its kind should have. `each` is the run's result or the extrapolated one. */
function difference(each, kind) {
  if (each.wave_error != null) return `${figures(100 * each.wave_error, 2)}% from the travelling wave’s ${figures(each.wave_speed)}`;
  return each.relative_error === null || kind !== 'pulled' ? null : figures(100 * each.relative_error, 2) + '%';
}

function showFront() {
  const {front, fronts} = report.summary;
  const section = addSection('The front', front && `It is where ${front.species} = ${figures(front.level)}. A pulled front nears v_min slowly ` +
                                                   'from below; the speed given is the one that it tends to.');
  addTable(section, ['Direction', `Speed (${units.speed})`, `v_min (${units.speed})`, 'Difference', 'Kind', 'Note'],
           Object.entries(fronts).map(([direction, each]) => [
             direction, each.speed === null ? each.status : `${figures(each.speed)} ± ${figures(100 * each.uncertainty / Math.abs(each.speed), 1)}%`, each.v_min,
             difference(each, each.kind), each.kind, each.note]));
  const plots = add(section, 'div', undefined, 'plots');
  const seen = report.front.names.slice(1).filter(direction => hasNumbers(column(report.front, direction)));
  if (seen.length === 0) return;
  const distances = name => column(report.front, name).map(
    place => (name[0] === '+' ? 1 : -1) * ((place ?? NaN) - (front?.origin[name[1] === 'x' ? 0 : 1] ?? 0)));
  addFigure(plots, 'front position')(lineChart(seen.map(name => ({name, x: column(report.front, 't'), y: distances(name)})),
                                               {title: 'Position', x: timeAxis, y: `distance from the origin (${units.length})`, legend: 'direction'}));
  for (const direction of seen.filter(name => fronts[name]?.speed != null || fronts[name]?.status === 'not settled'))
    if (column(report.front, direction).filter(Number.isFinite).length > 3) addFigure(plots, 'speed ' + direction)(speedChart(direction, fronts[direction]));
}

function showSeries() {
  const isSpatial = report.summary.dimension > 0;
  const places = Object.keys(report.summary.probes);
  const meanName = places.includes('mean') ? 'mean over the domain' : 'mean';
  const plots = add(addSection('Over time', isSpatial ? 'Means over the domain' + (places.length ? ', and values at the probes.' : '.') : ''), 'div', undefined, 'plots');
  for (const name of report.series.names.slice(1, 61)) {
    const curves = [{name: places.length ? meanName : undefined, x: column(report.series, 't'), y: column(report.series, name)}];
    for (const place of places.slice(0, 7))
      if (column(report.probes, `${place}.${name}`)) curves.push({name: place, x: column(report.probes, 't'), y: column(report.probes, `${place}.${name}`)});
    addFigure(plots, name)(lineChart(curves, {title: described(name), x: timeAxis, y: withUnit(name), width: places.length ? 210 : 280, height: 160}));
  }
}

function showRegions() {
  const {regions, area, final, derived, cumulative, dimension, t} = report.summary;
  const whole = {...cumulative, ...final, ...derived};
  const fields = Object.keys(whole);
  const inTable = [...new Set([...Object.keys(cumulative), report.leading, ...fields])].slice(0, 8);
  const section = addSection('Regions', `Totals on ${units.time} ${figures(t)}: the integral of each field over the region’s part of the domain. ` +
                                        'regions.csv has every field and time.');
  addTable(section, ['Region', dimension === 2 ? `Area (${units.length}²)` : `Length (${units.length})`, ...inTable],
           [...Object.entries(regions).slice(0, 500).map(([name, region]) => [name, region.area, ...inTable.map(field => region.totals[field])]),
            ['The whole domain', area, ...inTable.map(field => whole[field].mean * area)]]);
  if (!report.regions) return;
  const chosen = addChoice(add(section, 'div', undefined, 'controls'), 'Show', fields.map(described), draw);
  const figure = addFigure(add(section, 'div', undefined, 'plots'), 'regions');
  function draw() {
    const field = fields[chosen()];
    const largest = Object.keys(regions).sort((a, b) => Math.abs(regions[b].totals[field]) - Math.abs(regions[a].totals[field])).slice(0, 8);
    const curves = largest.map(name => ({name, x: column(report.regions, 't'), y: column(report.regions, `${name}.${field}`) ?? []}));
    figure(lineChart(curves, {title: largest.length < Object.keys(regions).length ? 'The regions with the largest totals' : undefined,
                              x: timeAxis, y: 'total of ' + field, legend: 'region'}));
  }
  draw();
}

function showReproduction({R0, R0_scope: scope, R0_reason: reason, sensitivity}) {
  if (!Number.isFinite(R0)) return reason && addSection('R0', `There is no single R0: ${reason}.`);
  const bars = Object.entries(sensitivity).filter(([, index]) => index).slice(0, 30).map(([name, index]) => [described(name), index]);
  const section = addSection('R0 and what moves it', `R0 = ${figures(R0)}${scope ? ' ' + scope : ''}, and R0² = ${figures(R0 * R0)}. ` +
                             (bars.length === 0 ? '' : 'An index of 0.5 means that 1% more of the parameter raises R0 by 0.5%. Those of R0² are twice as large.'));
  if (bars.length > 0) addFigure(section, 'sensitivity')(barChart(bars, {x: 'sensitivity index of R0'}));
}

function showVerification() {
  const {time_error, time_error_at, mesh_error, mesh_error_at, rtol, dt, cells, fronts} = report.summary.verification;
  const section = addSection('Verification', 'The run was repeated. A change is the largest in any place at any output time, ' +
                                             'as a share of that species’ peak.');
  const percent = share => figures(100 * share, 2) + '%';
  const moves = [[dt === null ? `rtol ${figures(rtol)}` : `Steps of ${figures(dt)}`, time_error, time_error_at],
                 [`${cells.join(' × ')} cells`, mesh_error, mesh_error_at]].filter(([, share]) => share !== null);
  if (moves.length > 0)
    addTable(section, ['Repeated with', 'Change', 'Species', 'Time'],
             moves.map(([repeat, share, place]) => [repeat, percent(share), place?.species ?? null, place?.t ?? null]));
  const speeds = Object.entries(fronts).filter(([, front]) => front.speed !== null);
  if (speeds.length > 0)
    addTable(section, ['Front', `Extrapolated speed (${units.speed})`, `v_min (${units.speed})`, 'Difference'],
             speeds.map(([direction, front]) => [
               direction, `${figures(front.speed, 6)} ± ${figures(front.uncertainty, 1)}`, front.v_min === null ? null : figures(front.v_min, 6),
               difference(front, report.summary.fronts[direction].kind)]));
}

function pilotSentence(accuracy) {
  if (!Number.isFinite(accuracy?.pilot_error)) return '';
  return ` A pilot up to t = ${figures(accuracy.checked_until)} put the error of the time steps at ${figures(100 * accuracy.pilot_error, 1)}% ` +
         'of a species’ peak, or less. That leaves out the error of the mesh.';
}

function showRun() {
  const {summary, previews} = report;
  addWarnings([summary.error, ...summary.warnings].filter(Boolean));
  if (previews) (summary.dimension === 1 ? showProfiles : showMaps)();
  if (report.front) showFront();
  if (summary.verification) showVerification();
  if (report.series) showSeries();
  if (summary.regions) showRegions();
  showReproduction(summary);
  addSection('The run', `${report.model}, ${summary.dimension}-D: ${summary.steps} steps by the ${summary.method} method on ${summary.ranks} ` +
                        `rank${summary.ranks > 1 ? 's' : ''}, in ${figures(summary.solve_seconds, 2)} s, with epifront ${summary.versions.epifront}.` +
                        pilotSentence(summary.accuracy));
  addCase(report);
}
