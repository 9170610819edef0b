import { createHash } from 'node:crypto';
import { listen } from '../platforms/support.ts';

const BUCKET = 'deployments';
const ACCOUNT = '000000000000';

const xml = (value) =>
  Array.isArray(value)
    ? value.map((item) => `<member>${xml(item)}</member>`).join('')
    : typeof value === 'object'
      ? Object.entries(value)
          .map(([name, inner]) => `<${name}>${xml(inner)}</${name}>`)
          .join('')
      : value;

/**
 * As much of STS, S3, CloudFormation and Lambda as a deploy calls, for one stack. It records what it is sent, and
 * creates nothing: it cannot tell whether AWS would accept a template.
 */
export async function startAws() {
  const aws = { objects: new Map(), templates: [], codeUpdates: [], configurationUpdates: [], unknown: [] };
  let stack: { name: string; status: string } | undefined;
  let pending: unknown;

  const templateOf = ({ TemplateBody, TemplateURL }) =>
    JSON.parse(TemplateBody ?? aws.objects.get(TemplateURL.slice(TemplateURL.indexOf('serverless/'))).body);
  const functionNamed = (name) =>
    Object.values(aws.templates.at(-1).Resources).find(({ Properties }) => Properties.FunctionName === name)
      ?.Properties;
  function apply(name, template) {
    aws.templates.push(template);
    stack = { name, status: stack ? 'UPDATE' : 'CREATE' };
    return { StackId: name };
  }
  const event = (state) => ({
    EventId: `${aws.templates.length}-${state}`,
    StackName: stack.name,
    LogicalResourceId: stack.name,
    ResourceType: 'AWS::CloudFormation::Stack',
    ResourceStatus: `${stack.status}_${state}`,
    Timestamp: new Date().toISOString(),
  });

  // `undefined` means that the stack does not exist.
  const actions = {
    GetCallerIdentity: () => ({ Account: ACCOUNT, Arn: `arn:aws:iam::${ACCOUNT}:user/test`, UserId: 'test' }),
    ValidateTemplate: () => ({}),
    CreateStack: (input) => apply(input.StackName, templateOf(input)),
    UpdateStack: (input) => apply(input.StackName, templateOf(input)),
    CreateChangeSet(input) {
      pending = templateOf(input);
      return { Id: 'change', StackId: input.StackName };
    },
    DescribeChangeSet: () => ({ Status: 'CREATE_COMPLETE' }),
    DeleteChangeSet: () => ({}),
    ExecuteChangeSet: (input) => apply(input.StackName, pending),
    DescribeStacks: () =>
      stack && { Stacks: [{ StackName: stack.name, StackStatus: `${stack.status}_COMPLETE`, Outputs: [] }] },
    DescribeStackEvents: () => ({ StackEvents: [event('COMPLETE'), event('IN_PROGRESS')] }),
    DescribeStackResource: () => stack && { StackResourceDetail: { PhysicalResourceId: BUCKET } },
    ListStackResources: () => ({ StackResourceSummaries: [] }),
    GetTemplate: () => stack && { TemplateBody: '{}' },
  };

  function query(input, response) {
    const { Action } = input;
    if (!actions[Action]) aws.unknown.push(Action);
    const result = actions[Action]?.(input);
    const missing = { Code: 'ValidationError', Message: `Stack with id ${input.StackName} does not exist` };
    const answer = result
      ? { [`${Action}Response`]: { [`${Action}Result`]: result } }
      : { ErrorResponse: { Error: missing } };
    response.writeHead(result ? 200 : 400).end(xml(answer));
  }

  function s3({ method, headers }, url, body, response) {
    const key = decodeURIComponent(url.pathname.slice(BUCKET.length + 2));
    if (method === 'PUT') {
      const metadata = Object.entries(headers).filter(([name]) => name.startsWith('x-amz-meta-'));
      aws.objects.set(key, { body, metadata: Object.fromEntries(metadata), time: new Date().toISOString() });
      return response.writeHead(200, { etag: `"${createHash('md5').update(body).digest('hex')}"` }).end();
    }
    if (key) return response.writeHead(200, aws.objects.get(key).metadata).end(aws.objects.get(key).body);
    if (url.searchParams.has('location')) return response.end('<LocationConstraint/>');
    const contents = [...aws.objects].map(([Key, { time }]) => xml({ Contents: { Key, LastModified: time } }));
    response.writeHead(200, { 'x-amz-bucket-region': 'us-east-1' }).end(xml({ ListBucketResult: contents.join('') }));
  }

  function lambda({ method }, url, body, response) {
    const [name, part] = url.pathname.split('/').slice(3);
    if (method === 'PUT' && part === 'code')
      aws.codeUpdates.push({ name, zip: Buffer.from(JSON.parse(body).ZipFile, 'base64') });
    else if (method === 'PUT') aws.configurationUpdates.push({ name, ...JSON.parse(body) });
    if (!functionNamed(name))
      return response.writeHead(404, { 'x-amzn-errortype': 'ResourceNotFoundException' }).end('{}');
    const { Handler, Runtime, Code } = functionNamed(name);
    const { body: zip, time } = aws.objects.get(Code.S3Key);
    const CodeSha256 = createHash('sha256').update(zip).digest('base64');
    const state = { State: 'Active', LastUpdateStatus: 'Successful', PackageType: 'Zip', LastModified: time };
    response.end(JSON.stringify({ Configuration: { Handler, Runtime, CodeSha256, ...state } }));
  }

  function answer(request, body, response) {
    const url = new URL(request.url, 'http://127.0.0.1');
    if (url.pathname === '/') return query(Object.fromEntries(new URLSearchParams(String(body))), response);
    if (url.pathname.startsWith(`/${BUCKET}`)) return s3(request, url, body, response);
    if (url.pathname.includes('/functions/')) return lambda(request, url, body, response);
    throw new Error('no such service');
  }

  const server = await listen((request, body, response) => {
    try {
      answer(request, body, response);
    } catch (error) {
      // Without an answer the deploy would wait for ever.
      aws.unknown.push(`${request.method} ${request.url}: ${error}`);
      response.destroy();
    }
  });
  return { ...aws, ...server };
}
