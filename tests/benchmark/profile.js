// Where Postern's CPU goes, by sampling its call stacks with Linux's perf.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { tempDir } from '../support/index.js';
import { addUsers, STARTS } from './compare.js';

const TOKENS = 2000;
const LOGINS_A_USER = 8;

/** A sample belongs to the innermost frame that one of these knows, so allocating and copying count for their caller. */
export const LAYERS = {
  rsa: { label: 'RSA', frames: /^aws_lc_\w+_(rsa|RSA)_|aws_lc_rs::rsa::/ },
  kernel: { label: 'The kernel and the dynamic loader', frames: /\(\[kernel|\/ld-linux/ },
  transport: { label: 'TLS, HTTP, Tokio and the Lambda runtime', frames: /\b(rustls|webpki|hyper|tokio|mio|lambda_runtime|aws_lambda_events)\w*::|getaddrinfo/ },
  sdk: { label: 'The AWS SDK', frames: /\baws_(sdk|smithy|sigv4|runtime|types|credential)\w*::/ },
  own: { label: "Postern's own code, with its JSON, routing and sealing", frames: /\b(postern|axum)\w*::/ },
};

function layerOf(stack) {
  for (const frame of stack) {
    const layer = Object.keys(LAYERS).find((name) => LAYERS[name].frames.test(frame));
    if (layer) return layer;
  }
  return 'unknown';
}

/** The stacks that `processes` were seen in during `work`, each with its innermost frame first. */
async function sample(processes, hertz, work) {
  const [file, pids] = [join(tempDir(), 'perf.data'), processes.map(({ pid }) => pid).join()];
  // perf samples while `cat` runs, so an echo shows that it has begun.
  const flags = ['--quiet', '--no-buildid-cache', '--event=cpu-clock', `--freq=${hertz}`, '--call-graph=dwarf,4096', `--output=${file}`];
  const perf = spawn('perf', ['record', ...flags, `--pid=${pids}`, 'cat'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(perf, 'exit');
  perf.stdin.write('\n');
  await Promise.race([once(perf.stdout, 'data'), exited]);
  assert.equal(perf.exitCode, null, 'perf may not sample here: see kernel.perf_event_paranoid');
  await work();
  perf.stdin.end();
  await exited;
  const text = execFileSync('perf', ['script', `--input=${file}`, '--no-inline', '--fields=ip,sym,dso'], { encoding: 'utf8', maxBuffer: 2 ** 29 });
  return text.trim().split(/\n\s*\n/).map((stack) => stack.split('\n').map((line) => line.replace(/^\s*\w+ /, '')));
}

function shares(stacks) {
  const byLayer = {};
  for (const layer of stacks.map(layerOf)) byLayer[layer] = (byLayer[layer] ?? 0) + 1 / stacks.length;
  return byLayer;
}

/** Each layer's share, by the names of the CPU figures. */
export async function profile(postern) {
  const starts = [];
  for (let count = 0; count < STARTS; count++) {
    const { held, firstToken } = await postern.prepare();
    starts.push(...(await sample([held], 5000, firstToken)));
  }
  const tokens = await sample(postern.processes, 2000, async () => {
    for (let count = 0; count < TOKENS; count++) await postern.machineToken();
  });
  const users = await addUsers(postern);
  const logins = await sample(postern.processes, 2000, async () => {
    for (let round = 0; round < LOGINS_A_USER; round++) {
      // A session that was used in this very second would be spared its write.
      await sleep(1000);
      for (const user of users) await postern.singleSignOn(user);
    }
  });
  return { startCpuMs: shares(starts), tokenCpuMs: shares(tokens), loginCpuMs: shares(logins) };
}
