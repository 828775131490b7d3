import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

/** How long anything may take. Only a test that fails waits for it. */
export const PATIENCE_MS = 30_000;

export function built(path: string): string {
  const build = process.env.RTM_BUILD;
  if (!build) throw new Error('RTM_BUILD is not set; run scripts/test-studio');
  return join(build, path);
}

/** Repeats a check until it stops throwing. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }
}

/** A program that runs until it is stopped. */
export class Program {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly closed: Promise<unknown>;
  private said = '';

  constructor(path: string, args: string[], env: NodeJS.ProcessEnv) {
    this.child = spawn(built(path), args, { env });
    this.closed = once(this.child, 'close');
    for (const stream of [this.child.stdout, this.child.stderr])
      stream.on('data', (data: Buffer) => (this.said += data.toString()));
  }

  /** Waits for it to print something, and returns that. */
  says(pattern: RegExp): Promise<string> {
    return eventually(() => {
      const match = pattern.exec(this.said);
      if (!match) throw new Error(`${this.child.spawnfile} did not say ${pattern}: ${this.said}`);
      return match[0];
    });
  }

  async stop(): Promise<void> {
    this.child.kill('SIGTERM');
    const impatience = setTimeout(() => this.child.kill('SIGKILL'), PATIENCE_MS);
    await this.closed;
    clearTimeout(impatience);
    if (this.child.exitCode !== 0)
      throw new Error(`${this.child.spawnfile} did not end well: ${this.said}`);
  }
}
