/** A schedule, free of any platform's syntax. Each list is sorted. */
export interface Cron {
  seconds: number[];
  minutes: number[];
  hours: number[];
  /** Absent if any day will do. Text is `L`, `LW` or `15W`. */
  days?: number[] | string;
  months: number[];
  /** Absent if any will do. Sunday is 0. `which` picks one of them in the month. */
  weekdays?: number[] | { weekday: number; which: number | 'last' };
  /** Set if a date need only fit `days` or `weekdays`, as in five-field cron. In Spring's it must fit both. */
  either?: true;
  zone?: string;
}

export const WEEKDAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];

/** The fields in the syntax that all platforms share. `sunday` is the number that this one gives to Sunday. */
export function cronFields({ seconds, minutes, hours, days, months, weekdays }: Cron, sunday: 0 | 1) {
  // Names are the one form of a weekday that means the same everywhere, but `L` and `#` take numbers.
  const weekday = Array.isArray(weekdays)
    ? list(weekdays, 0, 6, (day) => WEEKDAYS[day] as string)
    : weekdays && `${weekdays.weekday + sunday}${weekdays.which === 'last' ? 'L' : `#${weekdays.which}`}`;
  return {
    second: list(seconds, 0, 59),
    minute: list(minutes, 0, 59),
    hour: list(hours, 0, 23),
    day: Array.isArray(days) ? list(days, 1, 31) : days,
    month: list(months, 1, 12),
    weekday,
  };
}

/** With seconds first, and Sunday as 0: the form that Azure's timers and croner read. */
export function sixFields(cron: Cron): string {
  const { second, minute, hour, day = '*', month, weekday = '*' } = cronFields(cron, 0);
  return [second, minute, hour, day, month, weekday].join(' ');
}

function list(values: number[], least: number, most: number, show: (value: number) => string = String): string {
  if (values.length === most - least + 1) return '*';
  const runs: [number, number][] = [];
  for (const value of values) {
    const run = runs.at(-1);
    if (run && run[1] === value - 1) run[1] = value;
    else runs.push([value, value]);
  }
  return runs.map(([from, to]) => (from === to ? show(from) : `${show(from)}-${show(to)}`)).join(',');
}
