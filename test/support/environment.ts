/** Cloud tools and SDKs call home unless told not to. Every process that a test starts gets these. */
export const LOOPBACK_ONLY = {
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_ACCESS_KEY_ID: 'test',
  AWS_SECRET_ACCESS_KEY: 'test',
  AWS_REGION: 'us-east-1',
  AWS_ENDPOINT_URL: 'http://127.0.0.1:4566',
  WRANGLER_SEND_METRICS: 'false',
  WRANGLER_SEND_ERROR_REPORTS: 'false',
  WRANGLER_HIDE_BANNER: 'true',
  CLOUDFLARE_CF_FETCH_ENABLED: 'false',
};

/** A setting that .ci/run provides. A suite that needs one fails without it, and is never skipped. */
export function required(name) {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set. Run this suite through .ci/run.`);
  return value;
}
