export type Range = readonly [start: number, end: number];

/** A stretch of code between brackets, or one that an operator or keyword governs to the end of its expression or statement. */
export class Frame {
  end = Infinity;
  /** What decides whether a branch runs. */
  test?: Range;
  /** Of a function: the name that it is declared with. Of brackets: the word before them. */
  name?: Range;
  /** Of a function: it is a generator or a class, so that a call does not simply run it. */
  isDeferred = false;
  /** Of a function: it is given a `require` that is not Node's. */
  hasOwnRequire = false;
  /** Of a function or the program: each place from which it may return early. */
  exits?: { at: number; frame: Frame }[];
  /** The variable that the code around it was assigning when it opened. */
  readonly assignedTo?: Range;

  // The scanner's own state, for the statement that is under way in this frame.
  statementStart: number;
  firstPlace = 0;
  binding?: Range;
  lastTest?: Range;
  awaitsClassBody = false;
  /** Of round brackets: the keyword that they belong to. */
  keyword?: string;

  constructor(
    /** The code in a group runs whenever the code around it does. */
    public kind: "program" | "group" | "branch" | "try" | "function",
    readonly closedBy: ")" | "]" | "}" | "template" | "expression" | "statement" | "end",
    readonly start: number,
    readonly parent?: Frame,
  ) {
    this.statementStart = start;
    this.assignedTo = parent?.binding;
  }

  get isImplicit(): boolean {
    return this.closedBy === "expression" || this.closedBy === "statement";
  }

  /** This frame and each around it. */
  *outwards(): Generator<Frame> {
    yield this;
    for (let frame = this.parent; frame; frame = frame.parent) yield frame;
  }
}

/** A place in a file. */
export interface CodePlace {
  offset: number;
  frame: Frame;
  /** The frame in which a `.catch` follows it, if one does in its statement. */
  caughtIn?: Frame;
}

export interface ImportSite extends CodePlace {
  specifier: string;
  kind: "import" | "require";
  form: "statement" | "call" | "promise";
  /** Of the specifier's closing quote. */
  end: number;
}

export interface WordUse extends CodePlace {
  word: string;
  role: "call" | "assignment" | "typeof" | "other";
}
