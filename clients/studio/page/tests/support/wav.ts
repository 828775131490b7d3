// Float32 WAV files, as rtmd and rtm render write them.
import { readFile, writeFile } from 'node:fs/promises';

export const RATE = 48000;
const FLOAT_FORMAT = 3;

function chunk(name: string, body: Buffer): Buffer {
  const head = Buffer.alloc(8, name);
  head.writeUInt32LE(body.length, 4);
  return Buffer.concat([head, body]);
}

export async function writeMono(path: string, samples: Float32Array): Promise<void> {
  const format = Buffer.alloc(16);
  format.writeUInt16LE(FLOAT_FORMAT, 0);
  format.writeUInt16LE(1, 2);
  format.writeUInt32LE(RATE, 4);
  format.writeUInt32LE(RATE * 4, 8);
  format.writeUInt16LE(4, 12);
  format.writeUInt16LE(32, 14);
  const chunks = [chunk('fmt ', format), chunk('data', Buffer.from(samples.buffer))];
  await writeFile(path, chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks])));
}

function findChunk(file: Buffer, name: string): Buffer {
  for (let at = 12; at < file.length;) {
    const size = file.readUInt32LE(at + 4);
    if (file.toString('latin1', at, at + 4) === name) return file.subarray(at + 8, at + 8 + size);
    at += 8 + size + (size % 2);
  }
  throw new Error(`the WAV has no ${name} chunk`);
}

export async function readFirstChannel(path: string): Promise<Float32Array> {
  const file = await readFile(path);
  const stride = 4 * findChunk(file, 'fmt ').readUInt16LE(2);
  const data = findChunk(file, 'data');
  return Float32Array.from({ length: data.length / stride }, (_, i) =>
    data.readFloatLE(i * stride),
  );
}
