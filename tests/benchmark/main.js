// Started by ./run, with the binaries in POSTERN_BIN_DIR.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { loadavg } from 'node:os';
import { join } from 'node:path';

import { pricedFlows } from '../budgets/estimate.js';
import { binary, repoRoot, runPostern } from '../support/index.js';
import { chart } from './chart.js';
import { bareSignatureMs, compare } from './compare.js';
import { Peer } from './peer.js';
import { Postern } from './postern.js';
import { profile } from './profile.js';
import { comparisonTable, FIGURES, flowTable, machine, profileTable, withBlocks } from './report.js';
import { waits } from './waits.js';

const EXAMPLE = 'cost --users 50000 --logins 1000000 --refreshes 2000000 --machine-tokens 500000';

const [load] = loadavg();
console.error('Starting processes and issuing tokens, in turns with oidc-provider...');
const sides = { postern: await new Postern().start({ kms: false }), peer: new Peer(), withKms: await new Postern().start({ kms: true }) };
const compared = await compare(sides);
console.error('Sampling call stacks...');
const shares = await profile(sides.postern);
await Promise.all(Object.values(sides).map((side) => side.stop()));

console.error('Timing each flow with delays...');
const zips = readdirSync(binary('zips')).map((name) => statSync(binary(`zips/${name}`)).size);
const signatureMs = bareSignatureMs();
const blocks = {
  comparison: comparisonTable(compared, signatureMs, Math.max(...zips)),
  profile: profileTable(compared, shares),
  machine: machine(load),
  flows: flowTable(await pricedFlows(), await waits()),
  estimate: `\`\`\`console\n$ postern ${EXAMPLE}\n${(await runPostern(EXAMPLE.split(' '))).stdout}\`\`\``,
};

const page = join(repoRoot, 'docs/performance.md');
writeFileSync(page, withBlocks(readFileSync(page, 'utf8'), blocks));
writeFileSync(join(repoRoot, 'docs/performance.svg'), chart(FIGURES.filter(({ target }) => target), compared));
console.log(Object.values(blocks).join('\n\n'));
