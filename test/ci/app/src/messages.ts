import {
  Component,
  ConditionalOnPlatform,
  Handler,
  type MessageMetadata,
  OnEvent,
  OnObject,
  OnQueue,
  OnStream,
  OnTopic,
  Scheduled,
  type StoredObject,
} from 'thaw';
import type { Recorder } from './recorder.ts';

interface Job {
  key: string;
  due?: Date;
  fail?: boolean;
}

async function work(recorder: Recorder, { key, due, fail }: Job, { id }: MessageMetadata) {
  if (fail) throw new Error(`Job ${key} failed.`);
  await recorder.record('job', { key, year: due?.getUTCFullYear(), id });
}

@Component()
export class Everywhere {
  constructor(private recorder: Recorder) {}

  @Handler()
  sayHello({ name }: { name?: string }) {
    if (!name) throw new Error('No one to greet.');
    return { greeting: `Hello, ${name}` };
  }

  @OnQueue('jobs')
  queue(job: Job, metadata: MessageMetadata) {
    return work(this.recorder, job, metadata);
  }

  @OnQueue('notes')
  note(text: string) {
    return this.recorder.record('note', text);
  }
}

@Component()
@ConditionalOnPlatform('lambda', 'azure', 'cloudflare')
export class InClouds {
  constructor(private recorder: Recorder) {}

  @OnObject('uploads')
  object(stored: StoredObject) {
    return this.recorder.record('object', stored);
  }

  @Scheduled('0 30 3 * * MON-FRI')
  schedule() {
    return this.recorder.record('schedule');
  }
}

@Component()
@ConditionalOnPlatform('node')
export class InProcess {
  constructor(private recorder: Recorder) {}

  @Scheduled('* * * * * *')
  schedule() {
    return this.recorder.record('schedule');
  }
}

@Component()
@ConditionalOnPlatform('lambda', 'azure')
export class FromBrokers {
  constructor(private recorder: Recorder) {}

  @OnTopic('jobs')
  topic(job: Job, metadata: MessageMetadata) {
    return work(this.recorder, job, metadata);
  }

  @OnStream('app/jobs')
  stream(job: Job, metadata: MessageMetadata) {
    return work(this.recorder, job, metadata);
  }

  @OnEvent('JobDue')
  event(job: Job, metadata: MessageMetadata) {
    return work(this.recorder, job, metadata);
  }
}
