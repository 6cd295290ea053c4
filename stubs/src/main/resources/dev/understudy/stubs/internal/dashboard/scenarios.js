// Scenarios, the states that they are in, and the stubs that move them on.

import { send } from './api.js';
import { catalog, syncCatalog } from './catalog.js';
import { $, emptyState, h, refill } from './dom.js';
import { List } from './list.js';
import { action, toast } from './notices.js';
import { backButton, go, link } from './place.js';
import { number, searchFor } from './words.js';

const MOST_STEPS = 500;

const list = new List($('#scenario-list'), row, (id, open) => go('scenarios', id, open));
let shown = null;
let chosen = null;
let drawn = null;

export const scenarios = {
  list,
  show(id) {
    chosen = id;
    drawDetail();
  },
  update() {
    if (shown !== catalog.scenarios) draw();
    drawDetail();
  },
};

function row({ id, state, steps }) {
  return h('div.row.scenario', null,
    h('span', null, id),
    h(`span.dot.${state === 'Started' ? 'muted' : 'good'}`, null, state),
    h('span.number.muted', null, number(steps.length)));
}

function draw() {
  shown = catalog.scenarios;
  const hasWords = searchFor($('#scenario-search').value);
  list.show(shown.filter(({ id, state }) => hasWords(`${id} ${state}`.toLowerCase())),
    shown.length > 0
      ? emptyState('No scenario fits', 'Change the search.')
      : emptyState('No scenarios', 'Stubs that share a "scenarioName" can answer in turn.'));
  $('#reset-all').disabled = shown.length === 0;
}

function drawDetail() {
  const scenario = catalog.scenarios.find(({ id }) => id === chosen);
  if (scenario === drawn) return;
  drawn = scenario;
  refill($('#scenario'), scenario
    ? detail(scenario)
    : [backButton(), emptyState('Choose a scenario', 'See its steps, and set its state.')]);
}

function detail({ id, state, steps: all }) {
  const steps = all.slice(0, MOST_STEPS);
  const states = new Set(['Started', ...steps.flatMap((step) => [step.needs, step.leaves]), state]);
  states.delete(undefined);
  const setter = (next) => action(async () => {
    await send('PUT', `scenarios/${encodeURIComponent(id)}/state`, JSON.stringify({ state: next }));
    await refresh();
  });
  return [
    h('header', null,
      backButton(),
      h('h2', null, id),
      h('div.actions', null, h('button', { id: 'reset', onclick: setter('Started') }, 'Reset'))),
    h('section', null,
      h('h3', null, 'State', h('span.muted', null, 'Choose one to go there')),
      h('div.actions.states', { role: 'group', 'aria-label': 'State' }, [...states].map((name, n) =>
        h('button', { id: `state-${n}`, 'aria-pressed': name === state, onclick: setter(name) }, name)))),
    h('section', null,
      h('h3', null, 'Steps',
        all.length > steps.length && h('span.muted', null, `The first ${steps.length}`)),
      h('dl.fields.steps', null, steps.map((step) => [
        h('dt', null, h(`span.dot.${(step.needs ?? state) === state ? 'good' : 'muted'}`, null,
          step.needs ?? 'any state', step.leaves && ` → ${step.leaves}`)),
        h('dd', null, h('a', { href: link('stubs', step.id) }, step.label)),
      ]))),
  ];
}

async function refresh() {
  await syncCatalog();
  scenarios.update();
}

$('#scenario-search').addEventListener('input', draw);
$('#reset-all').addEventListener('click', action(async () => {
  await send('POST', 'scenarios/reset');
  await refresh();
  toast('Every scenario is back at Started.');
}));
