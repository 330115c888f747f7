#!/usr/bin/env node
import { runCommand } from '../lib/cli/process.js';
import { tpick } from '../lib/cli/tpick/tpick.js';

runCommand('tpick', tpick);
