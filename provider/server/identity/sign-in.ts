import { UserError } from "../../base/problems";
import type { Secret } from "../../base/secret";
import type { SignInConfig } from "../../model/sign-in-config";
import type { ServerContext } from "../context";
import { Refusal } from "../refusal";
import { accountOf, type Person } from "./account-of";
import { countAttempt } from "./attempts";
import type { Ldap } from "./ldap";
import { folded } from "./names";
import type { Oidc } from "./oidc";
import { issueBrowserToken, issueSession, userOfBrowser } from "./sessions";

/** The portal's page to which a provider sends browsers back. */
const REDIRECT_PATH = "/ui/sign-in/oidc";

interface PasswordAttempt {
  readonly userName: string;
  readonly password: Secret;
  /** Where the request came from. */
  readonly address: string;
  /** What an earlier sign-in gave this browser. */
  readonly browser?: string;
}

/** The company's ways to sign in. Each ends in the token of a new session. */
export class SignIn {
  private constructor(
    private readonly context: ServerContext,
    readonly ldap?: Ldap,
    private readonly oidc?: Oidc,
  ) {}

  static async open(context: ServerContext, config: SignInConfig | undefined): Promise<SignIn> {
    const { ldap, oidc, baseDirectory = "" } = config ?? {};
    const { publicUrl, log } = context;
    return new SignIn(
      context,
      ldap && new (await import("./ldap")).Ldap(ldap, baseDirectory),
      oidc && new (await import("./oidc")).Oidc(oidc, baseDirectory, `${publicUrl}${REDIRECT_PATH}`, log),
    );
  }

  get ways(): { password: boolean; oidc: boolean } {
    return { password: !!this.ldap, oidc: !!this.oidc };
  }

  /** Also gives the token by which the browser is known next time, unless it is known already. */
  async byPassword(attempt: PasswordAttempt): Promise<{ session: Secret; browser?: Secret }> {
    const { store } = this.context;
    const { address, browser, password } = attempt;
    const [ldap, userName] = [offered(this.ldap), attempt.userName.trim()];
    const regular = browser ? await store.snapshot((reader) => userOfBrowser(reader, browser)) : undefined;
    const isKnown = regular && folded(regular.userName) === folded(userName);
    const takeBack = await countAttempt(store, {
      userName,
      address,
      knownBrowser: isKnown ? browser : undefined,
    });
    const person = await this.#asking(ldap.authenticate(userName, password)).catch(async (error: unknown) => {
      await takeBack();
      throw error;
    });
    if (!person) throw new Refusal("unauthenticated", "The name or the password is wrong");
    await takeBack();
    const { user, session } = await this.#admit(person);
    if (regular?.id === user.id) return { session };
    return { session, browser: await store.transaction((writer) => issueBrowserToken(writer, user)) };
  }

  beginOidc(): ReturnType<Oidc["begin"]> {
    return this.#asking(offered(this.oidc).begin());
  }

  async finishOidc(query: string, checks: string | undefined): Promise<Secret> {
    const person = await this.#asking(offered(this.oidc).finish(query, checks));
    return (await this.#admit(person)).session;
  }

  async #admit(person: Person) {
    const { store, log } = this.context;
    const fields = { source: person.source, name: person.userName };
    const admitted = await store
      .transaction(async (writer) => {
        const user = await accountOf(writer, person);
        return { user, session: await issueSession(writer, user) };
      })
      .catch((error: unknown) => {
        if (error instanceof Refusal)
          log("warn", "a sign-in was refused", { ...fields, cause: error.message });
        throw error;
      });
    log("info", "signed in", { ...fields, user: admitted.user.userName });
    return admitted;
  }

  /** Strangers are not told what is wrong with a directory or a provider. */
  #asking<Answer>(answer: Promise<Answer>): Promise<Answer> {
    return answer.catch((error: unknown) => {
      if (error instanceof Refusal || !(error instanceof UserError)) throw error;
      this.context.log("error", "a sign-in failed", { cause: error.message });
      throw new UserError({
        code: "SignInUnavailable",
        message: "Your company's sign-in cannot be used just now. The server's log has the cause",
      });
    });
  }
}

function offered<Way>(way: Way | undefined): Way {
  if (way) return way;
  throw new Refusal("missing", "This server does not offer that way to sign in");
}
