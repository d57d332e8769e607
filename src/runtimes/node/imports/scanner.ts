import { Frame, type CodePlace, type ImportSite, type Range, type WordUse } from "./frames.js";
import { readModuleStatement } from "./module-statement.js";
import {
  endOfLine,
  endOfRegExp,
  endOfString,
  endOfTemplatePart,
  endOfWord,
  IS_WORD,
  literalAt,
  skipSpace,
  WordTable,
} from "./tokens.js";

export interface Scan {
  sites: ImportSite[];
  /** Of the words that were asked for, where they are not a property's name. */
  uses: WordUse[];
  /** What only an ES module may hold, each with code that a function may hold in its place. */
  moduleSyntax: { range: Range; replacement: string }[];
  /** Each `import(` whose argument is no plain text, at that argument. */
  computedImports: number[];
  /** False if the brackets do not pair up: the file is broken, or the scanner has misread it. */
  isBalanced: boolean;
}

/** Hears of the bytes inside each string, and each fixed part of a template. */
export type TextListener = (start: number, end: number) => void;

/** What the last token leaves the scanner expecting. */
enum After {
  Statement,
  Operator,
  Value,
  Dot,
  /** The brackets of `if`, `for` and the like, or `else` or `do`. */
  Header,
  Arrow,
  Try,
}

const HEADERS = ["if", "for", "while", "switch", "catch", "with"];
/** A value follows each of these, so a slash there starts a regular expression. */
const OPERATORS =
  "await case const delete extends in instanceof let new of throw typeof var void yield default".split(" ");
const KEYWORDS = [
  ...HEADERS,
  ...OPERATORS,
  ..."class do else export finally function import return try".split(" "),
];
/** Compilers that turn CommonJS into an ES module call `require` by the second name. */
const REQUIRES = ["require", "__require"];
const WORDS = [...KEYWORDS, ...REQUIRES, "exit"];
const USUAL_WORDS = new WordTable(WORDS);
/**
 * Finds a file's imports, and the branches, functions and `try` blocks around each. It builds no syntax tree, and so
 * takes a twentieth of a parser's time and next to no memory. Where tokens alone cannot tell, it takes code to be conditional.
 */
class Scanner {
  readonly scan: Scan = { sites: [], uses: [], moduleSyntax: [], computedImports: [], isBalanced: true };
  private readonly places: CodePlace[] = [];
  private frame = new Frame("program", "end", 0);
  private after = After.Statement;
  /** The last token, if it was a word. */
  private wordStart = -1;
  private wordEnd = -1;
  private keyword?: string;
  private isProperty = false;
  /** The round brackets that the last token closed. */
  private brackets?: Frame;
  private functionKeyword?: { isGenerator: boolean };

  constructor(
    private readonly bytes: Buffer,
    private readonly words: WordTable,
    private readonly watched: ReadonlySet<string>,
    private readonly onText?: TextListener,
  ) {}

  run(): Scan {
    const { bytes } = this;
    let at = bytes[0] === 0xef && bytes[1] === 0xbb ? 3 : 0;
    if (bytes[at] === 0x23 && bytes[at + 1] === 0x21) at = endOfLine(bytes, at);
    for (let isNewLine = false; at < bytes.length;) {
      const byte = bytes[at] ?? 0;
      if (byte <= 0x20) {
        isNewLine ||= byte === 0x0a;
        at++;
      } else if (byte === 0x2f && (bytes[at + 1] === 0x2f || bytes[at + 1] === 0x2a)) {
        isNewLine ||= bytes[at + 1] === 0x2f;
        at = skipSpace(bytes, at);
      } else {
        if (byte !== 0x7b && (this.after === After.Header || this.after === After.Arrow))
          this.openBody(at, "statement");
        at = IS_WORD[byte] ? this.word(at, isNewLine) : this.punctuation(at, byte);
        isNewLine = false;
      }
    }
    this.endStatement(bytes.length);
    if (this.frame.kind !== "program") this.scan.isBalanced = false;
    return this.scan;
  }

  private open(kind: Frame["kind"], closedBy: Frame["closedBy"], start: number): Frame {
    this.frame = new Frame(kind, closedBy, start, this.frame);
    this.frame.firstPlace = this.places.length;
    return this.frame;
  }

  private closeTop(end: number): Frame {
    const { frame } = this;
    frame.end = end;
    this.frame = frame.parent ?? frame;
    return frame;
  }

  private close(closedBy: Frame["closedBy"], at: number): Frame | undefined {
    while (this.frame.isImplicit) this.closeTop(at);
    if (this.frame.closedBy === closedBy) return this.closeTop(at + 1);
    this.scan.isBalanced = false;
    return undefined;
  }

  private endExpression(at: number): void {
    while (this.frame.closedBy === "expression") this.closeTop(at);
    this.frame.binding = undefined;
    this.frame.statementStart = at;
    this.frame.firstPlace = this.places.length;
  }

  private endStatement(at: number): void {
    while (this.frame.isImplicit) this.closeTop(at);
    this.endExpression(at);
  }

  /** Starts what follows a header or an arrow. */
  private openBody(at: number, closedBy: "statement" | "}"): void {
    if (this.after === After.Arrow) this.openFunction(at, closedBy === "}" ? "}" : "expression");
    else this.open("branch", closedBy, at).test = this.frame.parent?.lastTest;
    this.after = closedBy === "}" || this.frame.kind === "branch" ? After.Statement : After.Operator;
  }

  private openFunction(at: number, closedBy: "expression" | "}"): void {
    const parameters = this.brackets;
    const body = this.open("function", closedBy, at);
    if (!parameters) return;
    // A parameter's default runs only with the function.
    parameters.kind = "branch";
    body.hasOwnRequire = parameters.hasOwnRequire;
    body.isDeferred = parameters.isDeferred;
    if (parameters.keyword === "function") body.name = parameters.name;
  }

  private openCurly(at: number): After {
    const { after, frame } = this;
    if (frame.awaitsClassBody && this.keyword !== "extends") {
      frame.awaitsClassBody = false;
      this.open("function", "}", at).isDeferred = true;
    } else if (after === After.Header || after === After.Arrow) this.openBody(at, "}");
    else if (after === After.Try) this.open("try", "}", at);
    else if (this.brackets) this.openFunction(at, "}");
    else if (after === After.Operator) return (this.open("group", "}", at), After.Operator);
    else this.open("branch", "}", at);
    return After.Statement;
  }

  private openRound(at: number): void {
    const { keyword, functionKeyword } = this;
    const isLoop = keyword === "for" || keyword === "while";
    const opened = this.open(isLoop ? "branch" : "group", ")", at);
    opened.keyword = functionKeyword ? "function" : keyword;
    opened.isDeferred = functionKeyword?.isGenerator ?? false;
    if (this.after === After.Value)
      opened.name = [this.wordStart === -1 ? at : this.wordStart, this.wordStart === -1 ? at : this.wordEnd];
    this.functionKeyword = undefined;
  }

  private templatePart(at: number): number {
    const end = endOfTemplatePart(this.bytes, at);
    if (end === -1) return ((this.scan.isBalanced = false), this.bytes.length);
    const isOpen = this.bytes[end - 1] === 0x7b;
    this.onText?.(at + 1, end - (isOpen ? 2 : 1));
    if (isOpen) this.open("group", "template", end);
    this.after = isOpen ? After.Operator : After.Value;
    return end;
  }

  private branchFrom(at: number): void {
    const { frame } = this;
    // A chain of conditions shares one frame, whose test grows.
    if (frame.kind === "branch" && frame.closedBy === "expression") return;
    this.open("branch", "expression", at).test = [frame.statementStart, at];
  }

  private punctuation(at: number, byte: number): number {
    const { bytes, frame } = this;
    const next = bytes[at + 1];
    let after = After.Operator;
    let end = at + 1;
    let closed: Frame | undefined;
    switch (String.fromCharCode(byte)) {
      case "(":
        this.openRound(at);
        break;
      case ")":
        closed = this.close(")", at);
        after = HEADERS.includes(closed?.keyword ?? "") ? After.Header : After.Value;
        if (closed && after === After.Header) [this.frame.lastTest, closed] = [[closed.start, at], undefined];
        break;
      case "[":
        this.open("group", "]", at);
        break;
      case "]":
        this.close("]", at);
        after = After.Value;
        break;
      case "{":
        after = this.openCurly(at);
        break;
      case "}":
        while (this.frame.isImplicit) this.closeTop(at);
        if (this.frame.closedBy === "template") {
          this.closeTop(at);
          [end, after] = [this.templatePart(at), this.after];
        } else after = this.closeCurly(at);
        break;
      case "`":
        [end, after] = [this.templatePart(at), this.after];
        break;
      case '"':
      case "'":
        [end, after] = [endOfString(bytes, at), After.Value];
        if (end === -1) [end, this.scan.isBalanced] = [at + 1, false];
        else this.onText?.(at + 1, end - 1);
        break;
      case "/": {
        const regExpEnd = this.after === After.Value ? -1 : endOfRegExp(bytes, at);
        if (regExpEnd !== -1) [end, after] = [regExpEnd, After.Value];
        break;
      }
      case ";":
        this.endStatement(end);
        after = After.Statement;
        break;
      case ",":
        this.comma(at);
        break;
      case ".":
        if (next === byte) end += 2;
        else after = After.Dot;
        break;
      case ":":
        // After a label or a case comes a statement.
        if (frame.kind !== "group" && frame.closedBy !== "expression") after = After.Statement;
        break;
      case "+":
      case "-":
        if (next === byte) [end, after] = [at + 2, this.after];
        break;
      case "*":
        if (this.functionKeyword) this.functionKeyword.isGenerator = true;
        break;
      case "?":
        this.branchFrom(at);
        break;
      case "&":
      case "|":
        if (next === byte) this.branchFrom(at);
        break;
      case "=":
        if (next === 0x3e) [end, after, closed] = [at + 2, After.Arrow, this.brackets];
        else if (next === byte) end += bytes[at + 2] === byte ? 2 : 1;
        else this.assignment(at);
        break;
    }
    this.after = after;
    this.brackets = closed;
    this.keyword = undefined;
    this.wordStart = -1;
    return end;
  }

  private closeCurly(at: number): After {
    const closed = this.close("}", at);
    const { frame } = this;
    // Without `catch`, a `try` guards nothing.
    if (closed?.kind === "try" && this.bytes[skipSpace(this.bytes, at + 1)] === 0x66) {
      closed.kind = "group";
      return After.Statement;
    }
    const isDeclaration =
      closed?.kind === "function" &&
      frame.kind !== "group" &&
      !frame.binding &&
      frame.closedBy !== "expression";
    if (closed?.kind === "group" || (closed?.kind === "function" && !isDeclaration)) return After.Value;
    // `if (a) for (…) { … }` ends here. One that goes on, with `else` or `catch`, opens a branch of its own.
    if (closed?.kind === "branch") this.endStatement(at + 1);
    return After.Statement;
  }

  private assignment(at: number): void {
    const { frame } = this;
    // In a pattern, this gives a default.
    if (frame.kind === "group" && (frame.closedBy === "}" || frame.closedBy === "]")) this.branchFrom(at);
    else frame.binding = this.wordStart === -1 || this.isProperty ? [at, at] : [this.wordStart, this.wordEnd];
  }

  private word(start: number, isNewLine: boolean): number {
    const { bytes } = this;
    const end = endOfWord(bytes, start);
    const found = this.words.find(bytes, start, end);
    const previous = this.keyword;
    this.isProperty = this.after === After.Dot;
    // Without a semicolon, a word on a new line starts a statement.
    if (
      isNewLine &&
      this.after === After.Value &&
      found !== "in" &&
      found !== "instanceof" &&
      found !== "extends"
    )
      this.endStatement(start);
    this.after = After.Value;
    this.brackets = undefined;
    this.keyword = undefined;
    this.wordStart = start;
    this.wordEnd = end;
    if (found === undefined) return end;
    if (this.isProperty) {
      if (found === "catch") this.markCaught(this.frame);
      if (found === "exit") this.exitAt(start);
      return end;
    }

    const next = skipSpace(bytes, end);
    // The key of an object, such as { if: 1 }.
    if (bytes[next] === 0x3a && this.frame.kind === "group" && this.frame.closedBy === "}") return end;
    if (this.watched.has(found)) this.use(found, start, next, previous);
    if (REQUIRES.includes(found)) this.requireAt(next, previous);
    else if (found === "import" || found === "export") return this.moduleWord(found, start, next, previous);
    else if (KEYWORDS.includes(found)) this.keywordAt(found, start, next, previous);
    return end;
  }

  private keywordAt(keyword: string, start: number, next: number, previous: string | undefined): void {
    const following = this.bytes[next];
    // A class may have a field of such a name.
    if (following === 0x3d && this.bytes[next + 1] !== 0x3e) return;
    this.keyword = keyword === "await" && previous === "for" ? previous : keyword;
    this.after = After.Operator;
    if (keyword === "function") this.functionKeyword = { isGenerator: false };
    else if (keyword === "class") this.frame.awaitsClassBody = following !== 0x28;
    else if (keyword === "try" && following === 0x7b) this.after = After.Try;
    else if (keyword === "return") this.exitAt(start);
    else if (
      /^(else|do|finally|catch)$/.test(keyword) &&
      (following !== 0x28 || keyword === "else" || keyword === "do")
    ) {
      if (keyword !== "else") this.frame.lastTest = undefined;
      [this.after, this.keyword] = [After.Header, undefined];
    }
  }

  private exitAt(at: number): void {
    let owner = this.frame;
    while (owner.parent && owner.kind !== "function") owner = owner.parent;
    if (owner !== this.frame) (owner.exits ??= []).push({ at, frame: this.frame });
  }

  private markCaught(frame: Frame): void {
    for (let index = frame.firstPlace; index < this.places.length; index++) {
      const place = this.places[index];
      if (place) place.caughtIn ??= frame;
    }
  }

  private comma(at: number): void {
    this.endExpression(at + 1);
    const { name, parent } = this.frame;
    // The second argument of `then` catches.
    if (name && parent && name[1] - name[0] === 4 && this.bytes.toString("latin1", ...name) === "then")
      this.markCaught(parent);
  }

  private use(word: string, offset: number, next: number, previous: string | undefined): void {
    const [following, second] = [this.bytes[next], this.bytes[next + 1]];
    const isAssigned = following === 0x3d && second !== 0x3d;
    const isDeclared = /^(const|let|var|function|class)$/.test(previous ?? "");
    const role =
      isAssigned || isDeclared
        ? "assignment"
        : previous === "typeof"
          ? "typeof"
          : following === 0x28
            ? "call"
            : "other";
    const use: WordUse = { word, role, offset, frame: this.frame };
    this.scan.uses.push(use);
    this.places.push(use);
  }

  private addSite(at: number, kind: ImportSite["kind"], form: ImportSite["form"]): number | undefined {
    const literal = literalAt(this.bytes, at);
    if (!literal) return undefined;
    const following = this.bytes[skipSpace(this.bytes, literal.end)];
    if (form !== "statement" && following !== 0x29 && following !== 0x2c) return undefined;
    const site = { specifier: literal.text, kind, form, offset: at, end: literal.end, frame: this.frame };
    this.scan.sites.push(site);
    this.places.push(site);
    return literal.end;
  }

  private requireAt(next: number, previous: string | undefined): void {
    if (this.bytes[next] === 0x28 && previous !== "function")
      this.addSite(skipSpace(this.bytes, next + 1), "require", "call");
    // It matters only if these brackets turn out to be parameters.
    else if (this.frame.closedBy === ")" && (this.bytes[next] === 0x29 || this.bytes[next] === 0x2c))
      this.frame.hasOwnRequire = true;
  }

  private moduleWord(
    word: "import" | "export",
    start: number,
    next: number,
    previous: string | undefined,
  ): number {
    const { bytes, scan } = this;
    const end = start + word.length;
    if (word === "import" && bytes[next] === 0x2e) {
      scan.moduleSyntax.push({ range: [start, end], replacement: "Object" });
    } else if (word === "import" && bytes[next] === 0x28) {
      const argument = skipSpace(bytes, next + 1);
      if (this.addSite(argument, "import", previous === "await" ? "call" : "promise") === undefined)
        scan.computedImports.push(argument);
    } else if (
      this.frame.kind === "program" ||
      (this.frame.isImplicit && this.frame.parent?.kind === "program")
    ) {
      this.endStatement(start);
      const statement = readModuleStatement(bytes, word, next);
      if (statement.specifierAt !== undefined) this.addSite(statement.specifierAt, "import", "statement");
      const { replacement } = statement;
      scan.moduleSyntax.push({
        range: [start, replacement === undefined ? start : statement.end],
        replacement: replacement ?? "",
      });
      this.after = statement.expectsValue ? After.Operator : After.Statement;
      return statement.end;
    }
    return end;
  }
}

/** `watched` are words whose uses are wanted too. */
export function scanJavaScript(
  bytes: Buffer,
  watched: ReadonlySet<string> = new Set(),
  onText?: TextListener,
): Scan {
  const words = watched.size === 0 ? USUAL_WORDS : new WordTable([...WORDS, ...watched]);
  return new Scanner(bytes, words, watched, onText).run();
}
