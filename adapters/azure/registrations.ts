import { sixFields } from '../../src/snapshot/cron.ts';
import type { FunctionDefinition, MessageFunction } from '../../src/snapshot/snapshot.ts';

/** What `thaw.azure.functions.<name>` may set. */
export interface FunctionSettings {
  service?: 'storage' | 'service-bus' | 'event-hubs' | 'cosmos-db';
  connection?: string;
  subscription?: string;
  consumerGroup?: string;
  sessions?: boolean;
  authLevel?: 'anonymous' | 'function' | 'admin';
}

/** A call to a method of the library's `app`. `reader` is the export of `messages.ts` for its events. */
export interface Registration {
  method: string;
  name: string;
  options: object;
  reader?: string;
}

/** The host moves its checkpoint on even when a function throws, unless it is retrying. -1 is for ever. */
const RETRY = { strategy: 'exponentialBackoff', maxRetryCount: -1, minimumInterval: 1000, maximumInterval: 60_000 };
const BYTES = { dataType: 'binary' };

/** The settings that each of the library's methods has a use for. */
const SETTINGS: Record<string, string[]> = {
  http: ['authLevel'],
  storageQueue: ['service', 'connection'],
  serviceBusQueue: ['service', 'connection', 'sessions'],
  serviceBusTopic: ['service', 'connection', 'sessions', 'subscription'],
  storageBlob: ['service', 'connection'],
  eventHub: ['service', 'connection', 'consumerGroup'],
  cosmosDB: ['service', 'connection'],
};

/** Gives text if the settings do not fit the trigger. */
export function registrationOf(definition: FunctionDefinition, settings: FunctionSettings): Registration | string {
  const registration = triggerRegistration(definition, settings);
  if (typeof registration === 'string') return registration;
  const { method } = registration;
  const [unused] =
    Object.entries(settings).find(([key, value]) => value !== undefined && !SETTINGS[method]?.includes(key)) ?? [];
  return unused ? `has the setting '${unused}', which its trigger (${method}) does not take` : registration;
}

function triggerRegistration(definition: FunctionDefinition, settings: FunctionSettings): Registration | string {
  const { name, kind } = definition;
  const { authLevel } = settings;
  if (kind === 'http') {
    const methods = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];
    // The host may try routes in the order of their functions' names, and this one matches everything.
    return {
      method: 'http',
      name: 'zz-http',
      options: { route: '{*path}', methods, authLevel: authLevel ?? 'anonymous' },
    };
  }
  if (kind === 'handler')
    return {
      method: 'http',
      name,
      options: { route: `_thaw/${name}`, methods: ['POST'], authLevel: authLevel ?? 'function' },
    };
  if (kind !== 'schedule') return messageRegistration(definition, settings);
  return { method: 'timer', name, options: { schedule: sixFields(definition.cron) } };
}

function messageRegistration(
  { name, kind, source }: MessageFunction,
  settings: FunctionSettings,
): Registration | string {
  const { service, connection, subscription = name, consumerGroup, sessions } = settings;
  const storage = { connection: connection ?? 'AzureWebJobsStorage' };
  const bus = { connection: connection ?? 'ServiceBusConnection', isSessionsEnabled: sessions, ...BYTES };
  const register = (method: string, reader: string, options: object) => ({ method, name, reader, options });

  switch (`${kind} ${service ?? ''}`.trim()) {
    case 'queue':
    case 'queue storage':
      return register('storageQueue', 'storageQueue', { queueName: source, ...storage, ...BYTES });
    case 'queue service-bus':
      return register('serviceBusQueue', 'serviceBus', { queueName: source, ...bus });
    case 'topic':
    case 'topic service-bus':
      return register('serviceBusTopic', 'serviceBus', { topicName: source, subscriptionName: subscription, ...bus });
    case 'object':
    case 'object storage':
      return register('storageBlob', 'blob', { path: `${source}/{name}`, ...storage });
    case 'stream':
    case 'stream event-hubs':
      return register('eventHub', 'eventHubs', {
        eventHubName: source,
        consumerGroup,
        cardinality: 'many',
        connection: connection ?? 'EventHubConnection',
        retry: RETRY,
        ...BYTES,
      });
    case 'stream cosmos-db': {
      const [, databaseName, containerName] = /^([^/]+)\/([^/]+)$/.exec(source) ?? [];
      if (!containerName) return `reads Cosmos DB, so its stream must be written 'database/container'`;
      const lease = { leaseContainerPrefix: name, createLeaseContainerIfNotExists: true };
      return register('cosmosDB', 'cosmosDb', {
        databaseName,
        containerName,
        ...lease,
        connection: connection ?? 'CosmosDBConnection',
        retry: RETRY,
      });
    }
    case 'event':
      return register('eventGrid', 'eventGrid', {});
    default:
      return `cannot take its ${kind} from ${service}`;
  }
}
