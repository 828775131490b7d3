import { execFile } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { mkdir, rm, symlink, writeFile } from 'node:fs/promises';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';

import type { Status, Task, TaskFile, Value } from '../../src/protocol';
import { built, PATIENCE_MS, Program } from './program';
import { RATE, readFirstChannel, writeMono } from './wav';

const FRAME = 240;

/** A private folder, and in it an rtmd on the stepped clock that records what it plays. */
export class Desk {
  private readonly folder = mkdtempSync(join(tmpdir(), 'rtm-studio-'));
  private daemon?: Program;
  private server?: Program;

  readonly env = {
    PATH: process.env.PATH,
    HOME: this.folder,
    XDG_RUNTIME_DIR: this.folder,
    RTM_SOCKET: this.path('socket'),
    RTM_MODULE_PATH: this.path('modules'),
  };

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Puts a module of the build tree where rtmd finds it by name. */
  async addModule(path: string): Promise<void> {
    await mkdir(this.env.RTM_MODULE_PATH, { recursive: true });
    await symlink(built(path), join(this.env.RTM_MODULE_PATH, basename(path)));
  }

  async startDaemon(): Promise<void> {
    const flags = ['--clock', 'stepped', '--output', `file:${this.path('played.wav')}`];
    this.daemon = new Program('daemon/rtmd', flags, this.env);
    await this.daemon.says(/listening on/);
  }

  /** Returns its address. */
  async startStudio(): Promise<string> {
    this.server = new Program('clients/cli/rtm', ['studio'], this.env);
    return (await this.server.says(/http:\S+\n/)).trim();
  }

  async stopDaemon(): Promise<void> {
    const { daemon } = this;
    this.daemon = undefined;
    await daemon?.stop();
  }

  /** Stops rtmd, and returns all that it played. */
  async played(): Promise<Float32Array> {
    await this.stopDaemon();
    return readFirstChannel(this.path('played.wav'));
  }

  async play(seconds: number): Promise<void> {
    const params = { frames: Math.round((seconds * RATE) / FRAME) };
    const socket = connect(this.env.RTM_SOCKET);
    socket.write(`${JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'device.step', params })}\n`);
    for await (const line of createInterface(socket)) {
      const { id, error } = JSON.parse(line) as { id?: number; error?: { message: string } };
      if (id === undefined) continue;
      socket.end();
      if (error) throw new Error(error.message);
      return;
    }
    throw new Error('rtmd hung up');
  }

  async rtm(...args: string[]): Promise<string> {
    const options = { env: this.env, timeout: PATIENCE_MS };
    return (await promisify(execFile)(built('clients/cli/rtm'), args, options)).stdout;
  }

  async get(task: string, path: string): Promise<Value> {
    return JSON.parse(await this.rtm('get', '--json', task, path)) as Value;
  }

  async tasks(): Promise<Task[]> {
    return (JSON.parse(await this.rtm('status', '--json')) as Status).tasks;
  }

  async write(file: Partial<TaskFile>): Promise<string> {
    await writeFile(this.path('task.json'), JSON.stringify(file));
    return this.path('task.json');
  }

  async install(file: Partial<TaskFile>): Promise<void> {
    await this.rtm('install', '--replace', await this.write(file));
  }

  async render(taskPath: string, input: Float32Array): Promise<Float32Array> {
    await writeMono(this.path('in.wav'), input);
    await this.rtm('render', taskPath, this.path('in.wav'), this.path('out.wav'));
    return readFirstChannel(this.path('out.wav'));
  }

  /** Rejects if a program did not end well. */
  async clear(): Promise<void> {
    const stopped = [this.server, this.daemon].map(async (program) => program?.stop());
    await Promise.allSettled(stopped);
    await rm(this.folder, { recursive: true });
    await Promise.all(stopped);
  }
}
