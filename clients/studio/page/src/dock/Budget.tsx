import type { ReactElement } from 'react';

import { excessOf, freeOf, sharesOf, timeText, type Share } from '../graph/budget';
import type { Status } from '../protocol';
import { useDaemon } from '../state/daemon';
import { useNamesake } from '../state/task';
import { useVerdict } from '../state/verdict';

function Bar({ share, late }: { share: Share; late: number }): ReactElement {
  const { dsp, capacity, others, running, edited } = share;
  const percentOf = (ns: number): number => Math.min((100 * ns) / capacity, 100);
  const part = (kind: string, ns: number): ReactElement | false =>
    ns > 0 && <i data-part={kind} style={{ width: `${percentOf(ns)}%` }} />;
  const taken = percentOf(others + running);
  return (
    <div className="budget-dsp">
      <div className="row">
        <b className="grow">DSP {dsp}</b>
        {late > 0 && <span className="hint">{late} late ·</span>}
        <span className="hint">
          {taken.toFixed(1)}% of {timeText(capacity)}
        </span>
      </div>
      <div className="budget-bar" role="meter" aria-label={`DSP ${dsp}`} aria-valuenow={taken}>
        {part('others', others)}
        {part('running', running)}
      </div>
      <div className="budget-bar forecast">
        {part('gap', others)}
        {part(edited > freeOf(share) ? 'excess' : 'edited', edited)}
      </div>
    </div>
  );
}

function Figure(props: { part?: string; label: string; text: string }): ReactElement {
  return (
    <div className="row">
      <i data-part={props.part} />
      <dt className="grow">{props.label}</dt>
      <dd>{props.text}</dd>
    </div>
  );
}

function Frame({ status }: { status: Status }): ReactElement {
  const estimate = useVerdict((verdict) => verdict.estimate);
  const shares = sharesOf(status, useNamesake(), estimate?.estimate_ns ?? 0);
  const total = (of: (share: Share) => number): string =>
    timeText(shares.reduce((sum, share) => sum + of(share), 0));
  const excess = excessOf(shares);
  return (
    <>
      <div className="budget-dsps">
        {shares.map((share, index) => (
          <Bar key={share.dsp} share={share} late={status.dsps[index]?.late_frames ?? 0} />
        ))}
      </div>
      <dl>
        <Figure part="others" label="Other tasks" text={total((share) => share.others)} />
        <Figure part="running" label="This task now" text={total((share) => share.running)} />
        <Figure part="edited" label="As edited" text={estimate ? total((s) => s.edited) : '–'} />
        {excess > 0 && <Figure part="excess" label="Too costly by" text={timeText(excess)} />}
        <Figure
          label="Its latency"
          text={estimate ? timeText((1e9 * estimate.latency) / status.rate) : '–'}
        />
      </dl>
    </>
  );
}

export function Budget(): ReactElement {
  const status = useDaemon((daemon) => daemon.status);
  return (
    <section className="budget" aria-label="Frame budget">
      <div className="row">
        <h2 className="heading grow">Frame</h2>
        <span className="hint">{status && `${status.frame} at ${status.rate / 1000} kHz`}</span>
      </div>
      {status ? <Frame status={status} /> : <p className="hint">It needs rtmd.</p>}
    </section>
  );
}
