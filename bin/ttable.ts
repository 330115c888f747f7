#!/usr/bin/env node
import { runCommand } from '../lib/cli/process.js';
import { ttable } from '../lib/cli/ttable/ttable.js';

runCommand('ttable', ttable);
