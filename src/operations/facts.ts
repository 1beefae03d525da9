import type { Measured } from "../document/merge-state.ts";
import { type DocumentView, viewDocument } from "../document/view.ts";
import type { GitStatus } from "../git/status.ts";
import type { Digest } from "../transcript/digest.ts";
import type { Caller } from "./caller.ts";
import { digestOwnSession } from "./digest.ts";
import { readDocument } from "./document-file.ts";
import { filesOf, gitStatusOf, measure } from "./measure.ts";

export interface Facts {
  view?: DocumentView;
  status?: GitStatus;
  digest?: Digest;
  measured: Measured;
  /** Changed in this session, whether committed since or not. */
  sessionFiles: string[];
}

/** All that an agent needs to know before it writes a change. */
export async function gatherFacts(caller: Caller): Promise<Facts> {
  const { project, session } = caller;
  const document = readDocument(project);
  const [status, digest] = await Promise.all([gitStatusOf(project), digestOwnSession(caller)]);
  return {
    view: document && viewDocument(document),
    status,
    digest,
    measured: measure(project, { status, session, digest, document }),
    sessionFiles: digest ? filesOf(project, digest) : [],
  };
}
