// Asks a few questions in turn. Run it with `node examples/prompt-flow.js`.
import { ask, confirm, password, pick } from 'ttable';

/** Every prompt gives `undefined` when it is cancelled. */
const orExit = (answer) => answer ?? process.exit(130);

const validate = (name) => (/^[a-z-]+$/.test(name) ? undefined : 'Use lower-case letters and hyphens.');
const name = orExit(await ask('Service name:', { default: 'shop', validate }));
const region = orExit(await pick(['eu-west', 'us-east', 'ap-south'], { prompt: 'Region: ' }));
const token = orExit(await password('Token:', { validate: (text) => (text ? undefined : 'A token is required.') }));

if (orExit(await confirm(`Deploy ${name} to ${region}?`))) {
  console.log(JSON.stringify({ name, region, hasToken: token !== '' }));
}
