// The reports of a bifurcation, a sweep and a comparison.

/** Folders from earlier versions have no criticality. */
function cyclesText({criticality, cycles, stable_cycles: areStable}) {
  if (!criticality) return '';
  return `; ${criticality}` + (cycles ? `, with ${areStable ? 'stable' : 'unstable'} cycles ${cycles} it` : '');
}

function meetingText({type, invaders, invades, branch}) {
  if (type === 'invasion') return `${invaders.join(', ')} can invade branch ${branch} ${invades ?? 'on one side of'} it`;
  return type === 'unknown' ? 'an eigenvalue passes 0, but no other branch was found' : type;
}

function showBifurcation() {
  const {bifurcation, branches} = report;
  addWarnings(bifurcation.notes);
  // The table ends with R0, stable, branch, kind and point, whatever the species are called.
  const [R0, stable, branch, , point] = branches.columns.slice(-5);
  const names = branches.names.slice(1, -5);
  const values = branches.columns[0];
  const section = addSection('Equilibria', 'Each curve is a branch of equilibria.');
  const controls = add(section, 'div', undefined, 'controls');
  const chosen = addChoice(controls, 'Show', names.map(described), draw, names.indexOf(report.leading));
  const scale = addChoice(controls, 'Scale', ['linear', 'logarithmic'], draw);
  const plots = add(section, 'div', undefined, 'plots');
  const byValue = addFigure(plots, 'branches');
  const byR0 = hasNumbers(R0) && addFigure(plots, 'branches against R0');
  const marks = [['threshold', 'R0 = 1', 'circle', 'black'], ['fold', 'fold', 'diamond', palette[2]], ['hopf', 'Hopf point', 'triangle', palette[3]],
                 ['branch', 'branch point', 'square', palette[4]], ['kink', 'fold at a kink', 'cross', palette[2]],
                 ['supercritical', 'supercritical Hopf point', 'triangle-up', palette[3]], ['subcritical', 'subcritical Hopf point', 'triangle-down', palette[6]]];
  function markOf(k) {
    const isHere = each => each.branch === branch[k] && Math.abs(each.value - values[k]) <= 1e-6 * Math.abs(each.value);
    if (point[k] === 'fold' && bifurcation.folds.find(isHere)?.kink) return 'kink';
    const criticality = point[k] === 'hopf' && bifurcation.hopf.find(isHere)?.criticality;
    return criticality && criticality !== 'degenerate' ? criticality : point[k];
  }
  function curvesAgainst(x) {
    const y = branches.columns[1 + chosen()];
    const runs = [];
    values.forEach((_, k) => {
      if (k === 0 || branch[k] !== branch[k - 1]) return;
      // A special point lies on the edge of stability, so the piece beside it takes that of its other end.
      const isStable = Boolean(stable[point[k] ? k - 1 : k]);
      if (runs.at(-1)?.isStable !== isStable || runs.at(-1).rows.at(-1) !== k - 1) runs.push({isStable, rows: [k - 1]});
      runs.at(-1).rows.push(k);
    });
    const through = rows => ({x: rows.map(k => x[k]), y: rows.map(k => y[k])});
    return [...runs.sort((a, b) => b.isStable - a.isStable).map(({isStable, rows}) => ({
              ...through(rows), name: isStable ? 'stable' : 'unstable', color: palette[isStable ? 0 : 1], dash: isStable ? undefined : dashed})),
            ...marks.map(([kind, name, shape, color]) => ({...through([...point.keys()].filter(k => markOf(k) === kind)), name, shape, color}))];
  }
  function draw() {
    const options = {y: withUnit(names[chosen()]), isLog: scale() === 1, width: 380, height: 290};
    byValue(lineChart(curvesAgainst(values), {...options, x: withUnit(bifurcation.parameter, described(bifurcation.parameter))}));
    if (byR0) byR0(lineChart(curvesAgainst(R0), {...options, x: 'R0'}));
  }
  draw();
  const rows = [...bifurcation.thresholds.map(each => ['Threshold', each.value, 1, `${each.direction}: a = ${figures(each.a)}, b = ${figures(each.b)}`]),
                ...bifurcation.folds.map(each => ['Fold', each.value, each.R0, each.kink ? 'two equilibria meet at a kink' : 'two equilibria meet']),
                ...bifurcation.hopf.map(each => ['Hopf point', each.value, each.R0, `period ${figures(2 * Math.PI / each.frequency)} ${units.times}${cyclesText(each)}`]),
                ...(bifurcation.branch_points ?? []).map(each => ['Branch point', each.value, each.R0, meetingText(each)])];
  if (rows.length > 0) addTable(section, ['Point', withUnit(bifurcation.parameter), 'R0', ''], rows);
  addSection('The model', report.model);
  addCase(report);
}

/** An axis title for a column of sweep.csv. */
function resultTitle(name) {
  const [, kind, species] = name.match(/^(final|peak_time|peak|arrival)_(.*)/s) ?? [];
  if (kind === 'peak_time' || kind === 'arrival') return `${name} (${units.times})`;
  return kind ? withUnit(species, name) : {decay_rate: `decay_rate (1/${units.length})`, growth_rate: `growth_rate (1/${units.time})`}[name] ?? withUnit(name);
}

/** The sweep's grid, resampled evenly, since a list of values need not be. */
function evenGrid(xs, ys, values) {
  const [across, up] = [xs, ys].map(list => [...new Set(list)].sort((a, b) => a - b));
  const known = new Map(values.map((value, k) => [`${xs[k]} ${ys[k]}`, value ?? NaN]));
  const size = 160;
  const places = knots => Array.from({length: size}, (_, k) => {
    const at = knots[0] + (k + 0.5) / size * (knots.at(-1) - knots[0]);
    const next = knots.findIndex(knot => knot > at);
    const share = (at - knots[next - 1]) / (knots[next] - knots[next - 1]);
    return [[knots[next - 1], 1 - share], [knots[next], share]];
  });
  const columns = places(across);
  const mean = (xPair, yPair) => xPair.reduce((sum, [x, a]) => sum + yPair.reduce((part, [y, b]) => part + a * b * known.get(`${x} ${y}`), 0), 0);
  return {values: places(up).flatMap(yPair => columns.map(xPair => mean(xPair, yPair))), columns: size, rows: size};
}

function resultChart(name, parameter) {
  const {table, sweep} = report;
  const x = column(table, parameter);
  const y = column(table, name);
  const axes = {x: withUnit(parameter, described(parameter)), y: resultTitle(name)};
  const isGrid = sweep.samples === 0;
  const others = sweep.varied.filter(other => other !== parameter && new Set(column(table, other)).size > 1);
  if (isGrid && others.length === 1 && new Set(x).size > 3 && new Set(column(table, others[0])).size > 3) {
    const grid = evenGrid(x, column(table, others[0]), y);
    const [low, high] = rangeOf(grid.values);
    const step = [1, 2, 5, 10].map(digit => digit * 10 ** Math.floor(Math.log10((high - low) / 6))).find(each => each >= (high - low) / 6);
    const lines = [1, 2, 3, 4, 5, 6].map(k => (Math.floor(low / step) + k) * step).filter(level => name !== 'R0' || Math.abs(level - 1) > step / 3)
                                    .map(level => ({level, label: figures(level)}));
    if (name === 'R0') lines.push({level: 1, label: 'R0 = 1', isBold: true});
    return mapChart(grid, {...axes, y: withUnit(others[0], described(others[0])), legend: resultTitle(name), lines,
                           title: grid.values.some(Number.isNaN) ? `Grey: there is no ${name}` : undefined, xRange: rangeOf(x),
                           yRange: rangeOf(column(table, others[0])), width: 400, height: 340});
  }
  const groups = new Map();
  for (const k of [...x.keys()].sort((a, b) => x[a] - x[b])) {
    const label = isGrid ? others.map(other => figures(column(table, other)[k])).join(', ') : '';
    (groups.get(label) ?? groups.set(label, []).get(label)).push(k);
  }
  const curves = !isGrid || groups.size > 12 ? [{x, y, shape: 'circle'}] : [...groups].map(([label, rows], n) => ({
    name: label, x: rows.map(k => x[k]), y: rows.map(k => y[k]), color: groups.size > 1 ? ramp(n, groups.size) : palette[0]}));
  if (name === 'R0' && rangeOf(y)[0] < 2) curves.push({name: 'R0 = 1', x: rangeOf(x), y: [1, 1], color: 'black', dash: dashed});
  if (name === 'v_min' && hasNumbers(column(table, 'speed'))) {
    curves[0].name ||= 'v_min';
    curves.push({name: 'measured speed', x, y: column(table, 'speed'), shape: 'circle', color: palette[1]});
    axes.y = `speed along +x (${units.speed})`;
  }
  return lineChart(curves, {...axes, width: 380, legend: isGrid && groups.size > 1 && groups.size <= 12 ? others.join(', ') : undefined});
}

function showCurves() {
  const {curves, sweep, table} = report;
  const plots = add(addSection('Over time', curves.length < sweep.points ? `${curves.length} of the ${sweep.points} points.` : ''), 'div', undefined, 'plots');
  for (const name of curves[0].series.names.slice(1, 25)) {
    addFigure(plots, name)(lineChart(curves.map(({point, series}, n) => ({
      name: sweep.varied.map(varied => figures(column(table, varied)[point], 3)).join(', '),
      x: column(series, 't'), y: column(series, name), color: ramp(n, curves.length),
    })), {title: described(name), x: timeAxis, y: withUnit(name), legend: sweep.varied.join(', '), width: 220, height: 180}));
  }
}

function showSweep() {
  const {table, sweep, correlations} = report;
  const [status, notes] = table.columns.slice(-2);
  const failed = status.filter(each => each === 'failed').length;
  if (failed > 0) addWarnings([`${failed} of the ${status.length} points shown failed. The first: ${notes[status.indexOf('failed')]}`]);
  const results = table.names.slice(sweep.varied.length, -2).filter(name => hasNumbers(column(table, name)));
  const section = addSection('Against the parameters', status.length < sweep.points ? `${status.length} of the ${sweep.points} points; sweep.csv has the rest.` : '');
  const controls = add(section, 'div', undefined, 'controls');
  const plots = add(section, 'div', undefined, 'plots');
  const parameter = addChoice(controls, 'Against', sweep.varied.map(described), draw);
  // A derived field that a case asks for is what it is most likely about.
  const own = results.find(name => name.startsWith('final_') && !('unit' in labelOf(name.slice(6))));
  const firsts = [...new Set(['R0', own, 'v_min', 'peak_' + report.leading, ...results])].filter(name => results.includes(name)).slice(0, 2);
  const panels = firsts.map((first, k) => [addChoice(controls, k ? 'and' : 'show', results, draw, results.indexOf(first)), addFigure(plots, 'sweep')]);
  function draw() {
    for (const [chosen, figure] of panels) figure(resultChart(results[chosen()], sweep.varied[parameter()]));
  }
  draw();
  if (correlations) {
    const ranks = addSection('Partial rank correlations', 'How surely each parameter moves the result, with the others allowed for.');
    const ranked = correlations.names.slice(1).filter(name => hasNumbers(column(correlations, name)));
    const chosen = addChoice(add(ranks, 'div', undefined, 'controls'), 'With', ranked, drawRanks);
    const figure = addFigure(ranks, 'correlations');
    function drawRanks() {
      const bars = sweep.varied.map((name, k) => [described(name), column(correlations, ranked[chosen()])[k]]);
      figure(barChart(bars.sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])), {x: `partial rank correlation with ${ranked[chosen()]}`, xRange: [-1, 1]}));
    }
    if (ranked.length > 0) drawRanks();
  }
  if (report.curves.length > 0) showCurves();
  addSection('The model', report.model);
  addCase(report);
}

function showComparison() {
  const {runs} = report;
  const baseline = runs[0];
  addWarnings(runs.filter(run => run.summary.status !== 'completed').map(run => `${run.name} ${run.summary.status} at t = ${figures(run.summary.t)}.`));
  const section = addSection('Side by side', `Against ${baseline.name}. Totals are summed over the domain.`);
  const plots = add(section, 'div', undefined, 'plots');
  const header = ['Scenario'];
  const rows = runs.map(run => [run.name]);
  const extend = (titles, cellsOf) => {
    header.push(...titles);
    runs.forEach((run, k) => rows[k].push(...cellsOf(run)));
  };
  for (const name of Object.keys(baseline.summary.cumulative)) {
    const total = ({summary}) => summary.t === baseline.summary.t ? summary.cumulative[name]?.mean * summary.area : NaN;
    const averted = run => run === baseline ? NaN : total(baseline) - total(run);
    extend([name, 'Averted', 'Averted (%)'], run => [total(run), averted(run), figures(100 * averted(run) / total(baseline), 3)]);
    const bars = runs.map(run => [run.name, averted(run)]).filter(bar => Number.isFinite(bar[1]));
    if (bars.length > 0) addFigure(plots, name + ' averted')(barChart(bars, {x: `${name} averted`}));
  }
  for (const place of baseline.summary.front ? Object.keys(baseline.summary.probes) : []) {
    const arrival = run => run.summary.probes[place]?.arrival_time ?? NaN;
    extend([`Reaches ${place} (${units.time})`, `Delay (${units.times})`],
           run => [run.summary.probes[place]?.arrival_time === null ? 'not in this run' : arrival(run), run === baseline ? NaN : figures(arrival(run) - arrival(baseline), 3)]);
  }
  if (runs.some(run => run.summary.fronts['+x']?.speed != null)) extend([`Speed along +x (${units.speed})`], run => [run.summary.fronts['+x']?.speed]);
  if (runs.some(run => run.summary.R0 != null)) extend(['R0'], run => [run.summary.R0]);
  addTable(section, header, rows);
  section.appendChild(plots);

  const overTime = addSection('Over time');
  const sources = [['series', '', baseline.summary.dimension > 0 ? 'the mean over the domain' : 'the population'],
                   ...Object.keys(baseline.summary.probes).map(place => ['probes', place + '.', place])];
  const chosen = addChoice(add(overTime, 'div', undefined, 'controls'), 'For', sources.map(source => source[2]), draw);
  const grid = add(overTime, 'div', undefined, 'plots');
  const names = [...new Set([baseline.leading, ...Object.keys(baseline.summary.cumulative), ...Object.keys(baseline.summary.derived),
                             ...baseline.series.names.slice(1)])].slice(0, 24);
  const panels = names.map(name => addFigure(grid, name));
  function draw() {
    const [table, prefix] = sources[chosen()];
    names.forEach((name, k) => panels[k](lineChart(runs.map((run, n) => ({
      name: run.name, x: column(run[table], 't') ?? [], y: column(run[table], prefix + name) ?? [], dash: n >= palette.length ? dashed : undefined,
    })), {title: described(name), x: timeAxis, y: withUnit(name), width: 200, height: 170})));
  }
  draw();
  addSection('The cases');
  for (const run of runs) addCase(run, run.name);
}
