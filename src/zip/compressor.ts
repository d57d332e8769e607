import fs from "node:fs";
import os from "node:os";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import zlib from "node:zlib";
import { fileFailure } from "../diagnostics/system-error.js";
import { fileChanged, type Content } from "../support/content.js";
import { displayPath } from "../support/files.js";
import { MIB } from "../support/limits.js";
import { batchesOf, LEVEL } from "./batches.js";
import { compressBatch, type CompressedBatch, type Piece } from "./compress-batch.js";

/** How far compression may run ahead of writing. This bounds the memory. */
const WINDOW_BYTES = 12 * MIB;
const WINDOW_BATCHES = 256;
/** A thread costs about 10 MB and 30 ms to start, so each must have this much to do. */
const BYTES_PER_THREAD = 2 * MIB;
const FREE = -1;

const WORKER_SOURCE = `
  const { parentPort, workerData: claims } = require("node:worker_threads");
  const fs = require("node:fs"), zlib = require("node:zlib");
  const compressBatch = ${compressBatch.toString()};
  parentPort.on("message", ({ id, batch }) => {
    if (Atomics.compareExchange(claims, id % claims.length, id, ${FREE}) !== id) return;
    const result = compressBatch(fs, zlib, batch, ${LEVEL});
    parentPort.postMessage({ id, result }, [result.data.buffer]);
  });`;

interface Job {
  id: number;
  batch: Piece[];
  bytes: number;
  result?: CompressedBatch;
}

/**
 * Compresses on all cores and hands the results over in order.
 * Each batch is offered to a worker, and done by that worker or the main thread, whichever claims it first.
 */
export class Compressor {
  private readonly claims = new Int32Array(new SharedArrayBuffer(4 * WINDOW_BATCHES)).fill(FREE);
  private readonly workers: Worker[] = [];
  private readonly window: Job[] = [];
  private batches?: AsyncGenerator<Piece[]>;
  private nextId = 0;
  private workerFailed = false;
  private wake?: () => void;

  /** One worker starts at once, so that it is ready by the time the files are listed. */
  constructor() {
    this.addWorkers(1);
  }

  /** Sets the workers going. The caller is free to do other work before it reads the results. */
  async start(contents: readonly Content[]): Promise<void> {
    this.addWorkers(Math.floor(contents.reduce((sum, { size }) => sum + size, 0) / BYTES_PER_THREAD));
    this.batches = batchesOf(contents);
    await this.fillWindow();
  }

  async *results(): AsyncGenerator<{ batch: Piece[]; result: CompressedBatch }> {
    for (let job = this.window[0]; job; job = this.window[0]) {
      while (!job.result) await this.helpOrWait();
      const { fault } = job.result;
      if (fault?.code === "CHANGED") throw fileChanged(fault.path);
      if (fault)
        throw fileFailure(Object.assign(new Error(fault.code), fault), "read", displayPath(fault.path));
      this.window.shift();
      yield { batch: job.batch, result: job.result };
      await this.fillWindow();
    }
  }

  close(): void {
    for (const worker of this.workers.splice(0)) void worker.terminate();
    this.batches?.return(undefined).catch(() => undefined);
  }

  private addWorkers(wanted: number): void {
    while (this.workers.length < Math.min(wanted, os.availableParallelism() - 1) && !this.workerFailed) {
      try {
        const worker = new Worker(WORKER_SOURCE, {
          eval: true,
          workerData: this.claims,
          execArgv: [],
          env: {},
        });
        worker.on("message", ({ id, result }: Required<Job>) => {
          const job = this.window.find((waiting) => waiting.id === id);
          if (job) job.result ??= result;
          this.wake?.();
        });
        worker.on("error", () => {
          this.workerFailed = true;
          this.wake?.();
        });
        this.workers.push(worker);
      } catch {
        // Where threads are barred or scarce, the main thread does it all.
        this.workerFailed = true;
      }
    }
  }

  private async fillWindow(): Promise<void> {
    let bytes = this.window.reduce((sum, job) => sum + job.bytes, 0);
    const room = Math.max(WINDOW_BYTES, 3 * MIB * this.workers.length);
    while (bytes < room && this.window.length < WINDOW_BATCHES) {
      const next = await this.batches?.next();
      if (!next || next.done) return;
      const job = {
        id: this.nextId++,
        batch: next.value,
        bytes: next.value.reduce((sum, { length }) => sum + length, 0),
      };
      Atomics.store(this.claims, job.id % WINDOW_BATCHES, job.id);
      this.window.push(job);
      this.workers[job.id % this.workers.length]?.postMessage(job);
      bytes += job.bytes;
    }
  }

  private async helpOrWait(): Promise<void> {
    const claim = ({ id }: Job) => Atomics.compareExchange(this.claims, id % WINDOW_BATCHES, id, FREE) === id;
    const job = this.window.find((waiting) => !waiting.result && (claim(waiting) || this.workerFailed));
    if (!job) return new Promise((resolve) => (this.wake = resolve));
    job.result = compressBatch(fs, zlib, job.batch, LEVEL);
    // Lets the workers' messages and any signal through.
    await setImmediate();
  }
}
