// Where loggers put a record's time, level and message. To support another logger, add its fields here.
import type { LevelScale } from '../../value/levels.js';
import { normalisePath } from '../../value/nested/path.js';

export const LOG_ROLES = ['time', 'level', 'msg'] as const;
export type Role = (typeof LOG_ROLES)[number];

/** For each role, the paths to try in each record, in order. The first that has a fitting value is taken. */
// biome-ignore format: a table
export const KNOWN_FIELDS: Readonly<Record<Role, readonly string[]>> = {
  time: [
    '@timestamp',                                   // ECS, Logstash
    'timestamp', 'time', 'ts',                      // winston, structlog, tracing; pino, bunyan, slog, zerolog; zap, Caddy
    '@t', 'Timestamp',                              // Serilog
    'asctime', 'created', 'time.timestamp',         // Python's logging, loguru
    '__REALTIME_TIMESTAMP',                         // journald
    't.$date',                                      // MongoDB
    'timeUnixNano', 'observedTimeUnixNano',         // OTLP
    'receiveTimestamp',                             // Google Cloud
    'timeMillis', 'time_iso8601', 'time_local',     // Log4j, nginx
    '_time', 'datetime', 'Time', 'TIMESTAMP', 'T', 't', 'eventTime', 'date', 'Date',
  ],
  level: [
    'levelname', 'level_name', 'level.name',        // Python's logging, Monolog, loguru
    'level', 'lvl',
    'log.level',                                    // ECS
    'severity',                                     // Google Cloud
    'severityText', 'severityNumber',               // OTLP
    '@l', 'Level',                                  // Serilog
    'PRIORITY',                                     // journald
    's',                                            // MongoDB
    'levelno', 'severity_text', 'LogLevel', 'log_level', 'loglevel', 'logLevel', '@level', 'LEVEL', 'Severity', 'L',
  ],
  msg: [
    'msg', 'message',
    '@m', '@mt', 'RenderedMessage', 'MessageTemplate', // Serilog
    'MESSAGE',                                      // journald
    'textPayload',                                  // Google Cloud
    'body.stringValue',                             // OTLP
    'event',                                        // structlog
    'Message', '@message', 'short_message', 'M',
    'log',                                          // A plain line in Docker's or Kubernetes' log
  ],
};

/**
 * Fields that may hold a program's own record, as an object or as JSON in a string: Docker's and Kubernetes' `log`, Google
 * Cloud's `jsonPayload`, tracing's `fields`, and loguru's `record`. The inner record's fields are tried first in `log`,
 * and last in the others, where they may be only a message's attributes.
 */
export const INNER_RECORDS = { first: ['log'], last: ['jsonPayload', 'fields', 'record'] };

/** Fields that may hold a line of a plain text log, whose start gives the time and level. */
export const TEXT_LINES = ['log', 'prefix'];

const SCALES: Readonly<Record<string, LevelScale>> = { levelno: 'python', severityNumber: 'otlp', s: 'letters' };

/** Returns how the field at a path writes its levels. */
export function scaleOfField(path: string): LevelScale {
  const key = path.slice(path.lastIndexOf('.') + 1);
  return Object.hasOwn(SCALES, key) ? SCALES[key] : 'usual';
}

/** True if the path names a column of levels, so that a condition compares it with a level's name by severity. */
export function isLevelField(path: string): boolean {
  const plain = normalisePath(path);
  return (
    KNOWN_FIELDS.level.includes(plain) ||
    /(?:^|[._@]|log_?)(?:level(?:_?name|no)?|lvl|severity(?:_?text)?|priority)$/i.test(plain)
  );
}
