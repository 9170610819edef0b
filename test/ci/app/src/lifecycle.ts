import { Component, type Invocation, type Lazy, type Logger, PostConstruct, PreDestroy, Scope } from 'thaw';
import { Controller, Get, Param } from 'thaw/web';
import type { Recorder } from './recorder.ts';

const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

@Component()
@Scope('invocation')
export class Basket {
  mark = '';
}

@Component()
@Scope('invocation')
export class Connection {
  readonly id = crypto.randomUUID();

  constructor(private recorder: Recorder) {}

  @PreDestroy()
  close() {
    return this.recorder.record('closed', this.id);
  }
}

@Controller()
export class Invocations {
  constructor(
    private invocation: Invocation,
    private log: Logger,
    private recorder: Recorder,
    private basket: Lazy<Basket>,
    private connection: Lazy<Connection>,
  ) {}

  @Get('/invocation')
  describe() {
    const { id, traceId, signal, event, context } = this.invocation;
    this.log.debug('Hidden');
    this.log.info('Described', { answer: 42 });
    return { id, traceId, aborted: signal.aborted, raw: [typeof event, typeof context] };
  }

  @Get('/background')
  background() {
    this.invocation.waitUntil(pause(30).then(() => this.recorder.record('background', this.invocation.id)));
    return { id: this.invocation.id };
  }

  @Get('/connection')
  async connect() {
    return { id: (await this.connection.get()).id };
  }

  @Get('/marks/:mark')
  async keep(@Param() mark: string, @Param('mark') wait: number) {
    const before = this.invocation.id;
    (await this.basket.get()).mark = mark;
    await pause(wait % 3);
    this.log.info('Kept', { mark });
    return { mark: (await this.basket.get()).mark, before, after: this.invocation.id };
  }
}

let starts = 0;

@Controller()
export class FailsOnce {
  @PostConstruct()
  async start() {
    if (++starts === 1) throw new Error('Not yet.');
  }

  @Get('/fails-once')
  count() {
    return { starts };
  }
}
