// Written by `npm run generate`: a hash of the failover bundle and its Dockerfile.
export const FAILOVER_IMAGE_TAG = 'v-9024630d5920';
