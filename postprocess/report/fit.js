// The report of a fit.

/** The columns of a table, for the rows of one observation. */
function rowsOf(table, observation) {
  const own = column(table, 'observation');
  return name => column(table, name)?.filter((_, k) => own[k] === observation);
}

function intervalText(interval) {
  return interval ? interval.map(end => end === null ? '?' : figures(end)).join(' to ') : 'none';
}

function showEstimates({estimates, posterior, ...fit}) {
  const section = addSection('Estimates', `The log-likelihood is ${figures(fit.log_likelihood, 7)}, and AIC is ${figures(fit.aic, 7)}. ` +
                                          'Of two models for the same data, the one with the lower AIC is the better.');
  const all = [...Object.entries(estimates), ...[['R0', fit.R0], ['v_min', fit.v_min]].filter(([, each]) => each.value !== null)];
  addTable(section, ['', 'Estimate', '95% interval', 'Note'], all.map(([name, each]) => [withUnit(name), each.value, intervalText(each.interval), each.note ?? '']));
  if (!posterior) return;
  addTable(addSection('The posterior', `From ${posterior.draws} draws in ${posterior.chains} chains, with flat priors. R-hat should be below 1.05.`),
           ['', 'Median', '95% credible', 'R-hat', 'Effective draws'],
           [...Object.entries(posterior.parameters), ...Object.entries(posterior.derived)]
               .map(([name, each]) => [withUnit(name), each.median, intervalText(each.interval), each.r_hat, each.ess && Math.round(each.ess)]));
}

function showObservation(observation, index) {
  const rows = rowsOf(report.residuals, index);
  const curves = rowsOf(report.curves, index);
  const isArrival = observation.kind === 'arrivals';
  const section = addSection(observation.name, `${observation.rows} rows, with ${observation.missing} missing and ${observation.outside} outside the run. ` +
                                               `The errors are ${observation.errors}${observation.sigma === null ? '' : `, with sigma = ${figures(observation.sigma)}`}.`);
  const plots = add(section, 'div', undefined, 'plots');
  const middles = table => table('t').map((t, k) => (t + table('from')[k]) / 2);
  const order = middles(curves).map((t, k) => [t, k]).sort((a, b) => a[0] - b[0]);
  const curve = (name, of, style) => curves(of) ? [{name, x: order.map(([t]) => t), y: order.map(([, k]) => curves(of)[k]), ...style}] : [];
  const x = isArrival ? `observed arrival (${units.times})` : timeAxis;
  const y = isArrival ? `arrival (${units.times})` : observation.kind === 'interval' ? 'total in a period' : observation.name;
  addFigure(plots, `${observation.name} and the model`)(lineChart([
    ...['data_low', 'data_high'].flatMap(end => curve('95% of data', end, {color: '#999999', dash: [2, 3]})),
    ...['low', 'high'].flatMap(end => curve('95% of the model', end, {color: palette[0], dash: [5, 3]})),
    ...curve('model', 'model', {color: palette[0], shape: isArrival ? 'circle' : undefined}),
    {name: 'data', x: middles(rows), y: rows('data'), color: palette[1], shape: 'diamond'},
  ], {title: 'Data and model', x, y}));
  const times = middles(rows);
  addFigure(plots, `residuals of ${observation.name}`)(lineChart([
    {x: rangeOf(times), y: [0, 0], color: '#999999'},
    {x: times, y: rows('residual'), color: palette[1], shape: 'circle'},
  ], {title: 'Residuals', x, y: 'standard deviations', width: 360}));
}

function showLikelihoodProfiles({estimates, threshold, correlations}) {
  const names = Object.keys(estimates);
  const plots = add(addSection('Profiles', 'How much worse the best fit gets as one value is held. The interval is where that stays under the line.'),
                    'div', undefined, 'plots');
  for (const name of names.filter(each => estimates[each].profile.length > 1)) {
    const [x, y] = [0, 1].map(k => estimates[name].profile.filter(point => point[1] < 4 * threshold).map(point => point[k]));
    addFigure(plots, `profile of ${name}`)(lineChart([{x: rangeOf(x), y: [threshold, threshold], color: '#999999', dash: [5, 3]},
                                                      {x, y, color: palette[0]}, {x, y, color: palette[0], shape: 'circle'}],
                                                     {title: name, x: withUnit(name), y: '2 × fall in log-likelihood', width: 260, height: 200}));
  }
  if (names.length < 2) return;
  const section = addSection('Correlations', 'Near 1 or −1, a change in one parameter can make up for a change in the other.');
  addTable(section, ['', ...names], names.map((name, k) => [name, ...correlations[k].map(value => value?.toFixed(3))]));
  if (report.samples) showDraws(section, names);
}

function showDraws(section, names) {
  const controls = add(section, 'div', undefined, 'controls');
  const chosen = [addChoice(controls, 'Across', names, draw), addChoice(controls, 'Up', names, draw, 1)];
  const picture = addFigure(add(section, 'div', undefined, 'plots'), 'draws');
  function draw() {
    const [x, y] = chosen.map(choice => names[choice()]);
    picture(lineChart([{x: column(report.samples, x), y: column(report.samples, y), shape: 'circle'}],
                      {title: 'Draws from the posterior', x: withUnit(x), y: withUnit(y), width: 360}));
  }
  draw();
}

function showFit() {
  addWarnings(report.fit.warnings);
  showEstimates(report.fit);
  report.fit.observations.forEach(showObservation);
  showLikelihoodProfiles(report.fit);
  addSection('The model', report.model);
  addCase(report);
}
