// What each dialect of cron means, written without the build's parser. Each reader gives the seconds, minutes and
// hours at which an expression fires, and the dates on which it does. It throws on what its dialect does not have.
import { Cron, CronPattern } from 'croner';

const DAY = 86_400_000;
const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
const WEEKDAYS = 'SUN MON TUE WED THU FRI SAT'.split(' ');
const MACROS = {
  '@yearly': '0 0 0 1 1 *',
  '@annually': '0 0 0 1 1 *',
  '@monthly': '0 0 0 1 * *',
  '@weekly': '0 0 0 * * 0',
  '@daily': '0 0 0 * * *',
  '@midnight': '0 0 0 * * *',
  '@hourly': '0 0 * * * *',
};

const DATES = Array.from({ length: 4 * 365 + 1 }, (_, index) => {
  const date = new Date(Date.UTC(2024, 0, 1 + index));
  const [month, day] = [date.getUTCMonth() + 1, date.getUTCDate()];
  const last = new Date(Date.UTC(date.getUTCFullYear(), month, 0)).getUTCDate();
  return { time: +date, text: date.toISOString().slice(0, 10), month, day, weekday: date.getUTCDay(), last };
});

/** `star` is where `*` begins. `start` adjusts the first number of a range. */
function values(field, least, most, { star = least, start = (from) => from } = {}) {
  const found = field.split(',').flatMap((item) => {
    const [, all, first, second, step] = /^(?:(\*)|(\d+)(?:-(\d+))?)(?:\/([1-9]\d*))?$/.exec(item) ?? [];
    const [from, to] = all ? [star, most] : second ? [start(+first, +second), +second] : [+first, step ? most : +first];
    if (!(least <= from && from <= to && to <= most)) throw new Error(`'${item}' is not within ${least}-${most}.`);
    return Array.from({ length: Math.floor((to - from) / +(step ?? 1)) + 1 }, (_, i) => from + i * +(step ?? 1));
  });
  return [...new Set(found)].sort((a, b) => a - b);
}

function numbered(field, names, first) {
  return names.reduce((text, name, index) => text.replaceAll(name, index + first), field.toUpperCase());
}

function dayTest(field) {
  if (field === 'L') return ({ day, last }) => day === last;
  if (!field.endsWith('W')) {
    const days = values(field, 1, 31);
    return ({ day }) => days.includes(day);
  }
  return ({ day, weekday, last }) => {
    const wanted = field === 'LW' ? last : Number(field.slice(0, -1));
    const itsWeekday = (weekday + wanted - day + 35) % 7;
    // The nearest day from Monday to Friday, within the month.
    const shift = itsWeekday === 6 ? (wanted === 1 ? 2 : -1) : itsWeekday === 0 ? (wanted === last ? -2 : 1) : 0;
    return wanted <= last && day === wanted + shift;
  };
}

/** `read` gives the weekdays of a field that has no L or #, with Sunday as 0. */
function weekdayTest(field, read) {
  const [, one, which] = /^(\d)(L|#[1-5])$/.exec(field) ?? [];
  const weekdays = read(one ?? field);
  return ({ day, weekday, last }) =>
    weekdays.includes(weekday) && (!which || (which === 'L' ? day + 7 > last : Math.ceil(day / 7) === +which[1]));
}

function firings([second, minute, hour, day, month], fitsWeekday, either) {
  const [fitsDay, months] = [dayTest(day.toUpperCase()), values(numbered(month, MONTHS, 1), 1, 12)];
  const fits = (date) => (either ? fitsDay(date) || fitsWeekday(date) : fitsDay(date) && fitsWeekday(date));
  return {
    seconds: values(second, 0, 59),
    minutes: values(minute, 0, 59),
    hours: values(hour, 0, 23),
    dates: DATES.filter((date) => months.includes(date.month) && fits(date))
      .map(({ text }) => text)
      .join(' '),
  };
}

function fieldsOf(text, count) {
  const fields = text.split(' ');
  if (fields.length !== count) throw new Error(`'${text}' does not have ${count} fields.`);
  return fields;
}

function fromSundayAsOne(field) {
  return weekdayTest(numbered(field, WEEKDAYS, 1), (text) => values(text, 1, 7).map((day) => day - 1));
}

/** Spring's `CronExpression`. Its week runs from Monday, 1, to Sunday, 7, which is 0 where it begins a range. */
export function spring(text) {
  const fields = fieldsOf((MACROS[text] ?? text).replaceAll('?', '*'), 6);
  const read = (field) => values(field, 0, 7, { star: 1, start: (from) => from % 7 }).map((day) => day % 7);
  return firings(fields, weekdayTest(numbered(fields[5], [...WEEKDAYS.slice(1), 'SUN'], 1), read), false);
}

/** crontab(5). Sunday is 0 or 7. A date need fit only one of the day fields, unless one begins with a star. */
export function vixie(text) {
  const fields = ['0', ...fieldsOf(text.replaceAll('?', '*'), 5)];
  const weekdays = numbered(fields[5].replace(/(?<!sun|\b0)-sun/gi, '-7'), WEEKDAYS, 0);
  const read = (field) => values(field, 0, 7).map((day) => day % 7);
  return firings(fields, weekdayTest(weekdays, read), fields[3][0] !== '*' && fields[5][0] !== '*');
}

/** https://docs.aws.amazon.com/eventbridge/latest/userguide/eb-cron-expressions.html */
export function eventBridge(text) {
  const [minute, hour, day, month, weekday] = fieldsOf(/^cron\((.*) \*\)$/.exec(text)[1], 5);
  if ((day === '?') === (weekday === '?')) throw new Error(`Exactly one day field of '${text}' must be '?'.`);
  if (day === 'LW') throw new Error('EventBridge documents no LW.');
  return firings(['0', minute, hour, day.replace('?', '*'), month], fromSundayAsOne(weekday.replace('?', '*')), false);
}

/** https://developers.cloudflare.com/workers/configuration/cron-triggers/ */
export function cloudflare(text) {
  const fields = ['0', ...fieldsOf(text, 5)];
  return firings(fields, fromSundayAsOne(fields[5]), fields[3] !== '*' && fields[5] !== '*');
}

/** Azure's timers. A date must fit both day fields: https://github.com/atifaziz/NCrontab/issues/107 */
export function ncrontab(text) {
  const fields = fieldsOf(text, 6);
  if (/[LW]/.test(fields[3])) throw new Error('NCRONTAB has no L or W.');
  const weekdays = values(numbered(fields[5], WEEKDAYS, 0), 0, 6);
  return firings(fields, ({ weekday }) => weekdays.includes(weekday), false);
}

/** The package that runs the target node's schedules. */
export function croner(text, domAndDow) {
  const [job, pattern] = [new Cron(text, { domAndDow, utcOffset: 0 }), new CronPattern(text)];
  const set = (flags) => flags.flatMap((flag, index) => (flag ? [index] : []));
  const dates = [];
  for (let from = DATES[0].time; ; ) {
    const next = job.nextRun(new Date(from - 1000));
    if (!next || +next >= DATES.at(-1).time + DAY) break;
    dates.push(next.toISOString().slice(0, 10));
    from = Date.parse(dates.at(-1)) + DAY;
  }
  return {
    seconds: set(pattern.second),
    minutes: set(pattern.minute),
    hours: set(pattern.hour),
    dates: dates.join(' '),
  };
}
