// The report of a travelling wave.

function showWave() {
  const {wave, profile} = report;
  addWarnings(wave.notes.map(note => `Note: ${note}.`));
  const [z, ...values] = profile.columns;
  const names = profile.names.slice(1);
  const section = addSection('The profile', `The wave moves to the right when its speed is positive. z is 0 where ${wave.marker} has made half of its change.`);
  const controls = add(section, 'div', undefined, 'controls');
  const chosen = addChoice(controls, 'Show', ['the invaders', 'all, each as a share of its peak', ...names.map(described)], draw);
  const scale = addChoice(controls, 'Scale', ['linear', 'logarithmic'], draw);
  const plots = add(section, 'div', undefined, 'plots');
  const near = addFigure(plots, 'front');
  // A wake may be so long that the front is a mere step beside it.
  const hasLongWake = z[0] < -2 * z.at(-1);
  const whole = hasLongWake && addFigure(plots, 'wake');
  function curvesFrom(start) {
    const first = z.findIndex(place => place >= start);
    const curve = (k, unit = 1) => ({name: names[k], x: z.slice(first), y: values[k].slice(first).map(value => value / unit)});
    const peak = k => values[k].reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
    if (chosen() === 0) return wave.invaders.map(name => curve(names.indexOf(name)));
    return chosen() === 1 ? names.map((_, k) => curve(k, peak(k))) : [curve(chosen() - 2)];
  }
  function draw() {
    const shown = chosen() === 0 ? wave.invaders : [names[chosen() - 2]];
    const y = chosen() === 1 ? 'share of its peak' : shown.length === 1 ? withUnit(shown[0]) : 'in their own units';
    const options = {x: `z (${units.length} along ${wave.direction})`, y, isLog: scale() === 1, width: 380, height: 290};
    near(lineChart(curvesFrom(hasLongWake ? -z.at(-1) : z[0]), {...options, title: 'The front'}));
    if (whole) whole(lineChart(curvesFrom(z[0]), {...options, title: 'With its wake'}));
  }
  draw();
  addTable(section, ['Species', 'Ahead', 'At the back'], names.map((name, k) => [described(name), wave.ahead[name], values[k][0]]));
  addSection('The model', report.model);
  addCase(report);
}
