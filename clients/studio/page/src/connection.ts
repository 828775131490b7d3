// The WebSocket to rtm studio: calls, news and probes. It reconnects by itself.

import type { Methods, News, Refusal } from './protocol';

export class RefusalError extends Error {
  constructor(readonly refusal: Refusal) {
    super(refusal.message);
  }
}

export function refusalOf(error: unknown): Refusal {
  return error instanceof RefusalError ? error.refusal : { name: 'page', message: String(error) };
}

interface Pending {
  resolve: (result: never) => void;
  reject: (error: RefusalError) => void;
}

type Incoming =
  { id: number; result: never; error?: Refusal } | { news: keyof News; params: News[keyof News] };

const RETRY_MS = 1000;
const PROBE_HEADER_BYTES = 4;
const GONE: Refusal = { name: 'gone', message: 'rtm studio is not running' };

const pending = new Map<number, Pending>();
const listeners = new Map<keyof News | number, Set<(params: never) => void>>();
let socket: WebSocket | undefined;
let lastId = 0;

export function isServerUp(): boolean {
  return socket?.readyState === WebSocket.OPEN;
}

/** Rejects with a RefusalError, also when the server cannot be reached. */
export function call<M extends keyof Methods>(
  method: M,
  params: Methods[M]['params'],
): Promise<Methods[M]['result']> {
  return new Promise((resolve, reject) => {
    if (!isServerUp()) throw new RefusalError(GONE);
    const id = ++lastId;
    pending.set(id, { resolve, reject });
    socket?.send(JSON.stringify({ id, method, params }));
  });
}

/** Returns the function that stops listening. Losing the server is news of `daemon` too. */
export function listen<N extends keyof News>(
  news: N,
  handler: (params: News[N]) => void,
): () => void {
  return subscribe(news, handler);
}

export function listenToProbe(probe: number, handler: (samples: Float32Array) => void): () => void {
  return subscribe(probe, handler);
}

export function connect(): void {
  const address = new URL('socket', location.href);
  address.protocol = 'ws:';
  socket = new WebSocket(address);
  socket.binaryType = 'arraybuffer';
  socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
    if (typeof data === 'string') receiveText(JSON.parse(data) as Incoming);
    else receiveSound(data);
  };
  socket.onclose = () => {
    for (const { reject } of pending.values()) reject(new RefusalError(GONE));
    pending.clear();
    publish('daemon', { connected: false, text: GONE.message });
    setTimeout(connect, RETRY_MS);
  };
}

function subscribe(topic: keyof News | number, handler: (params: never) => void): () => void {
  const handlers = listeners.get(topic) ?? new Set();
  listeners.set(topic, handlers.add(handler));
  return () => {
    if (handlers.delete(handler) && handlers.size === 0) listeners.delete(topic);
  };
}

function publish(topic: keyof News | number, params: unknown): void {
  for (const handler of [...(listeners.get(topic) ?? [])]) handler(params as never);
}

function receiveText(incoming: Incoming): void {
  if ('news' in incoming) return publish(incoming.news, incoming.params);
  const caller = pending.get(incoming.id);
  pending.delete(incoming.id);
  if (incoming.error) caller?.reject(new RefusalError(incoming.error));
  else caller?.resolve(incoming.result);
}

function receiveSound(frame: ArrayBuffer): void {
  const probe = new DataView(frame).getUint32(0, true);
  publish(probe, new Float32Array(frame, PROBE_HEADER_BYTES));
}
