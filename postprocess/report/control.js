// The report of a search for the best controls.

function showOutcome(control) {
  const {budget} = control;
  const section = addSection('The outcome', `Moving the controls by 1% could gain at most ${figures(control.stationarity, 2)} of the objective, to first order. ` +
                                            'The search is local, so another start may find a better plan.');
  addTable(section, ['', 'With control', 'Without'], [['Objective', control.objective, control.objective_without], ['Burden', control.burden, control.burden_without]]);
  if (budget) addTable(section, ['Budget', 'Spent', 'Gain from one more unit'], [[budget.at_most, budget.spent, budget.price]]);
  addTable(section, ['Control', 'Varies with', 'Mean', 'Lowest', 'Highest'],
           Object.entries(control.controls).map(([name, each]) => [described(name), each.varies === 'never' ? 'nothing' : each.varies, each.mean, each.lowest, each.highest]));
}

function showSchedules(controls) {
  const timed = Object.entries(controls).filter(([, {varies}]) => varies === 'time' || varies === 'both');
  if (timed.length === 0) return;
  const plots = add(addSection('When', 'Of a control that also varies in space, this is the mean over the domain.'), 'div', undefined, 'plots');
  for (const [name] of timed)
    addFigure(plots, name)(lineChart([{x: report.controls.columns[0], y: column(report.controls, name)}], {title: described(name), x: timeAxis, y: withUnit(name)}));
}

function showControlMaps(controls) {
  const {fields, times, x: xRange} = report.previews;
  const burdens = fields.filter(field => !controls[field.name] || !['space', 'both'].includes(controls[field.name].varies));
  const section = addSection('Where', 'The burden is that of the whole run, for each unit of area.');
  const slider = times.length > 1 && Object.assign(add(add(add(section, 'div', undefined, 'controls'), 'label', 'Time'), 'input'),
                                                   {type: 'range', min: 0, max: times.length - 1, value: 0, oninput: draw});
  const plots = add(section, 'div', undefined, 'plots');
  const pictures = fields.map(field => addFigure(plots, field.name));
  function draw() {
    const frame = slider ? Number(slider.value) : 0;
    fields.forEach((field, k) => {
      const grid = unpack(field, frame);
      const range = rangeOf((burdens.includes(field) ? burdens : [field]).flatMap(({low, high}) => [low, high]));
      const title = controls[field.name]?.varies === 'both' ? `${field.name} on ${units.time} ${figures(times[frame])}` : described(field.name);
      pictures[k](grid.rows > 1 ? mapChart(grid, {...mapFrame(), title, legend: withUnit(field.name), range})
                                : lineChart([{x: columnCentres(), y: grid.values}], {title, x: `x (${units.length})`, y: withUnit(field.name), xRange}));
    });
  }
  draw();
}

function showOutbreaks() {
  const plots = add(addSection('With and without control', report.previews ? 'Means over the domain.' : undefined), 'div', undefined, 'plots');
  const names = report.with_control.names.slice(1);
  const infectedFirst = [...names.filter(name => report.infected.includes(name)), ...names.filter(name => !report.infected.includes(name))];
  const curve = (table, name, label, style) => table ? [{name: label, x: table.columns[0], y: column(table, name), ...style}] : [];
  for (const name of infectedFirst.slice(0, 24))
    addFigure(plots, name)(lineChart([...curve(report.with_control, name, 'with', {color: palette[0]}),
                                      ...curve(report.without_control, name, 'without', {color: palette[1], dash: dashed})],
                                     {title: described(name), x: timeAxis, y: withUnit(name), width: 280, height: 160}));
}

function showStrategies(strategies) {
  const section = addSection('Strategies', 'ACER is the cost of each unit of burden averted. ICER is the same beside the next weaker strategy that is not dominated.');
  addTable(section, ['Strategy', 'Objective', 'Averted', 'Cost', 'ACER', 'ICER', 'Dominated'],
           strategies.map(each => ['strategy', 'objective', 'averted', 'cost', 'acer', 'icer', 'dominated'].map(key => each[key])));
  const known = strategies.filter(each => each.averted !== null && each.cost !== null);
  const frontier = known.filter(each => each.dominated === 'no');
  addFigure(add(section, 'div', undefined, 'plots'), 'strategies')(lineChart([
    {x: frontier.map(each => each.averted), y: frontier.map(each => each.cost), color: '#999999'},
    ...known.map((each, k) => ({name: each.strategy, x: [each.averted], y: [each.cost], color: palette[k % palette.length], shape: each.dominated === 'no' ? 'circle' : 'diamond'})),
  ], {title: 'Cost against effect', x: 'burden averted', y: 'cost'}));
}

function showControl() {
  const {control} = report;
  addWarnings(control.warnings);
  showOutcome(control);
  showSchedules(control.controls);
  if (report.previews) showControlMaps(control.controls);
  showOutbreaks();
  if (control.strategies) showStrategies(control.strategies);
  addSection('The model', report.model);
  addCase(report);
}
