// The report of an analysis.

/** One of the maps whose names start with `prefix`, to choose from. */
function showMapsOf(prefix, title, note, legend) {
  const fields = report.previews.fields.filter(field => field.name.startsWith(prefix));
  if (fields.length === 0) return;
  const section = addSection(title, note);
  const names = fields.map(field => field.name.slice(prefix.length));
  const chosen = addChoice(add(section, 'div', undefined, 'controls'), 'Show', names.map(described), draw);
  const figure = addFigure(add(section, 'div', undefined, 'plots'), title);
  function draw() {
    const grid = unpack(fields[chosen()]);
    const label = legend(names[chosen()]);
    figure(grid.rows > 1 ? mapChart(grid, {...mapFrame(), legend: label})
                         : lineChart([{x: columnCentres(), y: grid.values}], {x: `x (${units.length})`, y: label, xRange: report.previews.x}));
  }
  draw();
}

function showSpeeds(title, waves, reason) {
  const rows = Object.entries(waves).filter(([, wave]) => wave.v_min !== null || wave.speed !== null)
                     .map(([direction, wave]) => [direction, wave.v_min, wave.decay_rate, wave.ray_speed, wave.kind, wave.speed]);
  const section = addSection(title, reason && `There is no v_min${rows.length > 0 ? ' in some directions' : ''}: ${reason}.`);
  if (rows.length > 0)
    addTable(section, ['Direction', `v_min (${units.speed})`, `Decay rate (1/${units.length})`, `From a point (${units.speed})`, 'Kind', `Speed of the wave (${units.speed})`], rows);
  return section;
}

function showStates() {
  const {disease_free: healthy, endemic} = report.analysis;
  const states = [...(healthy ? [['Disease-free', healthy]] : []), ...(endemic ?? []).map(each => ['Endemic', each])];
  if (states.length === 0) return;
  const section = addSection('States', healthy?.lowest && 'The disease-free state is its mean over the domain and the period.');
  addTable(section, ['Species', ...states.map(([name, {stable}]) => name + (stable === null ? '' : stable ? ', stable' : ', unstable'))],
           Object.keys(states[0][1].state).map(name => [described(name), ...states.map(([, {state}]) => state[name])]));
  const plots = add(section, 'div', undefined, 'plots');
  const changes = name => healthy.highest[name] - healthy.lowest[name] > 1e-6 * Math.abs(healthy.highest[name]);
  for (const name of report.cycle?.names.slice(1).filter(changes).slice(0, 24) ?? [])
    addFigure(plots, name)(lineChart([{x: report.cycle.columns[0], y: column(report.cycle, name)}],
                                     {title: described(name), x: timeAxis, y: withUnit(name), width: 280, height: 160}));
}

function showAnalysis() {
  const {analysis, previews} = report;
  const {reasons, invasion, nearest, with_walls: walled} = analysis;
  addWarnings((analysis.notes ?? []).map(note => `Note: ${note}.`));
  if (previews) {
    showMapsOf('infection_', 'Where the infection lives', 'The shape of a small outbreak, as a share of its peak.', name => name);
    showMapsOf('dR0_d', 'Where a change moves R0 most', `How much R0 rises where a parameter is raised by 1 for good, over one ${units.length}² (one ${units.length} in 1-D). ` +
                                                        'It holds for small changes.', name => `dR0/d${name}`);
  }
  showReproduction({...analysis, R0_reason: reasons.R0});
  for (const other of [nearest, walled].filter(Boolean))
    addSection('Another R0', `With ${other.with}, R0 = ${figures(other.R0)}, and the growth rate is ${figures(other.growth_rate)} per ${units.time}.`);
  showSpeeds('Fronts', analysis.waves, reasons.waves);
  if (invasion)
    addTable(showSpeeds(`Invasion by ${invasion.invader}`, invasion.waves, reasons['invasion.waves']),
             ['Invasion number', `Growth rate (1/${units.time})`], [[invasion.invasion_number, invasion.growth_rate]]);
  showStates();
  addSection('The model', report.model);
  addCase(report);
}
