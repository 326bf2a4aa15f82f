// Prints the processor time, in nanoseconds, of one operation of the case named.
import { Random } from '../../core/engine/random';
import { KeyTable } from '../../core/engine/key-table';
import { Op } from '../../core/engine/request';
import { Simulation } from '../../core/engine/simulation';
import { Directory } from '../../core/eviction/directory';
import { Lru } from '../../core/eviction/lru';
import { Links, List, NONE } from '../../core/layers/shared/lists';
import { ScriptPlanner } from '../../core/layers/shared/script/planner';
import { Action } from '../../core/layers/shared/script/steps';
import { Task, TaskPool } from '../../core/layers/shared/task';

const OPERATIONS = 3_000_000;
const CAPACITY = 2 ** 19;
const CLIENTS = 8;
const COST_NS = 100;

/** An LRU cache that holds half of the keys, which come at random. It is full before the clock starts. */
function lookUps(lookUp) {
  const random = new Random(1, 'keys');
  const keys = Int32Array.from({ length: 2 * CAPACITY }, () => random.below(2 ** 31));
  const run = (count) => {
    for (let i = 0; i < count; i++) lookUp(keys[random.below(keys.length)]);
  };
  run(2 * CAPACITY);
  return () => run(OPERATIONS);
}

/** A layer that spends some time and then sends one read below, over a device that only takes time. */
function requests(createSubmit) {
  const simulation = new Simulation(1);
  const below = { submit: (io) => simulation.spend(io, COST_NS, io.owner) };
  const submit = createSubmit(simulation, below);
  let left = OPERATIONS;
  const client = { resume: (request) => left-- > 0 && submit(request) };
  return () => {
    for (let i = 0; i < CLIENTS; i++) submit(simulation.requests.acquire(client));
    simulation.advance(2 ** 30);
  };
}

const finisher = (pool) => ({
  resume(child) {
    const { parent } = child;
    pool.release(child);
    parent.complete();
  },
});

const CASES = {
  directory() {
    const directory = new Directory(CAPACITY);
    const lru = new Lru(directory);
    return lookUps((key) => {
      const entry = directory.entryFor(key, 0, 0);
      if (directory.isResident(entry)) lru.hit(entry);
      else lru.admit(entry, 1);
    });
  },

  /** Each entry also has a weight and a state, as a directory's does. */
  keyTable() {
    const [table, links, list] = [new KeyTable(), new Links(), new List()];
    const [weights, states] = [new Int32Array(CAPACITY), new Int32Array(CAPACITY)];
    let usedWeight = 0;
    return lookUps((key) => {
      let entry = table.find(key, 0, 0);
      if (entry !== NONE && states[entry] === 1) {
        links.remove(list, entry);
      } else {
        entry = table.size;
        if (usedWeight === CAPACITY) {
          table.remove((entry = links.shift(list)));
          usedWeight -= weights[entry];
        }
        table.put(entry, key, 0, 0);
        usedWeight += weights[entry] = states[entry] = 1;
      }
      links.push(list, entry);
    });
  },

  continuation: () =>
    requests((simulation, below) => {
      const onRead = finisher(simulation.requests);
      const onSpent = { resume: (request) => below.submit(simulation.requests.child(request, onRead)) };
      return (request) => simulation.spend(request, COST_NS, onSpent);
    }),

  task: () =>
    requests((simulation, below) => {
      const tasks = new TaskPool(() => new Task(simulation, null));
      return (request) => {
        const task = tasks.take(request).spend(COST_NS);
        task.send(below, Op.Read, 0);
        task.run(tasks.finish);
      };
    }),

  script: () =>
    requests((simulation, below) => {
      const plan = new ScriptPlanner(simulation, below, below, 0);
      const onDone = finisher(simulation.requests);
      return (request) => {
        plan.compute(COST_NS);
        plan.move(Action.ReadBelow, 0, 0, 0);
        plan.run(simulation.requests.child(request, onDone));
      };
    }),
};

const work = CASES[process.argv[2]]();
const start = process.cpuUsage();
work();
console.log((process.cpuUsage(start).user * 1000) / OPERATIONS);
