// The sides take turns, so that a change in the machine's load meets them all.
import { generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

export const STARTS = 15;
const ROUNDS = 7;
/** Rounds that are not counted, in which V8 compiles the peer's hot paths. */
const WARM_UP_ROUNDS = 5;
const TOKENS_A_ROUND = 200;
const USERS = 40;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median of each figure that `measure(side)` gives, as `{ figure: { side: median } }`. */
async function inTurns(sides, { rounds, warmUp }, measure) {
  const samples = {};
  for (let round = -warmUp; round < rounds; round++) {
    for (const [name, side] of Object.entries(sides)) {
      const figures = await measure(side);
      if (round >= 0) for (const [figure, value] of Object.entries(figures)) ((samples[figure] ??= {})[name] ??= []).push(value);
    }
  }
  const mapValues = (object, change) => Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));
  return mapValues(samples, (bySide) => mapValues(bySide, median));
}

async function coldStart(side) {
  const { held, firstToken } = await side.prepare();
  const started = performance.now();
  await firstToken();
  return { startMs: performance.now() - started, startCpuMs: held.cpuMs(), memoryMb: held.peakMemoryMb() };
}

async function cpuMsForEach(side, items, action) {
  const spent = () => side.processes.reduce((sum, held) => sum + held.cpuMs(), 0);
  const before = spent();
  for (const item of items) await action(item);
  return (spent() - before) / items.length;
}

/** Users with a session and consent on record. */
export async function addUsers(side) {
  const users = [];
  while (users.length < USERS) users.push(await side.addUser());
  return users;
}

/** CPU for one RS256 signature and nothing else, by Node's OpenSSL. */
export function bareSignatureMs() {
  const [{ privateKey }, message] = [generateKeyPairSync('rsa', { modulusLength: 2048 }), randomBytes(400)];
  const round = () => {
    const before = process.cpuUsage();
    for (let count = 0; count < TOKENS_A_ROUND; count++) sign('sha256', message, privateKey);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000 / TOKENS_A_ROUND;
  };
  return median(Array.from({ length: ROUNDS }, round));
}

export async function compare(sides) {
  const warm = { rounds: ROUNDS, warmUp: WARM_UP_ROUNDS };
  const starts = await inTurns(sides, { rounds: STARTS, warmUp: 2 }, coldStart);
  const tokens = await inTurns(sides, warm, async (side) => ({
    tokenCpuMs: await cpuMsForEach(side, Array(TOKENS_A_ROUND), () => side.machineToken()),
  }));
  const users = new Map();
  for (const side of Object.values(sides)) users.set(side, await addUsers(side));
  const logins = await inTurns(sides, warm, async (side) => {
    // A session that was used in this very second would be spared its write.
    await sleep(1000 / users.size);
    return { loginCpuMs: await cpuMsForEach(side, users.get(side), (user) => side.singleSignOn(user)) };
  });
  return { ...starts, ...tokens, ...logins };
}
