// A copy of the server's list of stubs. The list comes again only when it has changed.

import { inTurn, json } from './api.js';

let version = '';

/** Its arrays are other ones whenever they have changed. */
export const catalog = { stubs: [], scenarios: [], problems: [] };

export const findStub = (id) => catalog.stubs.find((stub) => stub.id === id);

export const syncCatalog = inTurn(async () => {
  const batch = await json('GET', `ui/stubs?seen=${version}`);
  const isNew = batch.version !== version;
  const stubs = isNew ? batch.stubs.map(withWords) : catalog.stubs;
  if (isNew || stubs.some((stub, i) => stub.hits !== batch.hits[i])) {
    catalog.stubs = stubs.map((stub, i) =>
      stub.hits === batch.hits[i] ? stub : { ...stub, hits: batch.hits[i] });
  }
  const states = new Map(Object.entries(batch.states));
  const scenarios = isNew ? scenariosOf(stubs) : catalog.scenarios;
  const stateOf = (scenario) => states.get(scenario.id) ?? 'Started';
  if (isNew || scenarios.some((scenario) => scenario.state !== stateOf(scenario))) {
    catalog.scenarios = scenarios.map((scenario) =>
      scenario.state === stateOf(scenario) ? scenario : { ...scenario, state: stateOf(scenario) });
  }
  catalog.problems = batch.problems;
  version = batch.version;
});

function withWords(stub) {
  const { request, label, file, scenario } = stub;
  return { ...stub, words: [request, label, file, scenario].join(' ').toLowerCase() };
}

function scenariosOf(stubs) {
  const byName = new Map();
  for (const stub of stubs.filter(({ scenario }) => scenario !== undefined).reverse()) {
    if (!byName.has(stub.scenario)) byName.set(stub.scenario, []);
    byName.get(stub.scenario).push(stub);
  }
  return [...byName.keys()].sort().map((id) => ({ id, steps: byName.get(id) }));
}
