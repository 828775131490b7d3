// Levels of one channel. Time is counted in samples, so a page that stalls still reads true.

const BLOCK_SECONDS = 0.01;
const RMS_BLOCKS = 30;
const HOLD_BLOCKS = 200;
/** The peak falls by 20 dB a second. */
const FALL_PER_BLOCK = 10 ** -BLOCK_SECONDS;

/** In dBFS, so that a full-scale sine has a peak of 0 and an RMS of -3. */
export interface Levels {
  peak: number;
  /** The highest sample of the last two seconds. */
  hold: number;
  /** Over the last 300 ms. */
  rms: number;
  /** A sample has been beyond full scale, or not a number, since this was last cleared. */
  hasClipped: boolean;
}

export class Meter {
  hasClipped = false;
  private readonly blockLength: number;
  private readonly blocks: { peak: number; energy: number }[] = [];
  private block = { peak: 0, energy: 0 };
  private filled = 0;
  private peak = 0;

  constructor(rate: number) {
    this.blockLength = Math.max(1, Math.round(rate * BLOCK_SECONDS));
  }

  add(sample: number): void {
    const size = Math.abs(sample);
    if (!(size <= 1)) this.hasClipped = true;
    if (Number.isFinite(size)) {
      this.block.peak = Math.max(this.block.peak, size);
      this.block.energy += size * size;
    }
    if (++this.filled === this.blockLength) this.endBlock();
  }

  levels(): Levels {
    const recent = this.blocks.slice(-RMS_BLOCKS);
    const energy = recent.reduce((sum, block) => sum + block.energy, 0);
    const hold = Math.max(0, ...this.blocks.map((block) => block.peak));
    return {
      peak: 20 * Math.log10(this.peak),
      hold: 20 * Math.log10(hold),
      rms: 10 * Math.log10(energy / (recent.length * this.blockLength || 1)),
      hasClipped: this.hasClipped,
    };
  }

  private endBlock(): void {
    this.peak = Math.max(this.block.peak, this.peak * FALL_PER_BLOCK);
    if (this.blocks.push(this.block) > HOLD_BLOCKS) this.blocks.shift();
    this.block = { peak: 0, energy: 0 };
    this.filled = 0;
  }
}
