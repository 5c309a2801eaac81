import { unescape as percentDecode } from "node:querystring";

const MIN_GUESSED_SECRET = 8;

const names = (...patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join("|")})$`);

/** Variables that decide which code a process runs, where it connects or whom it trusts. */
const SYSTEM = names(
  "PATH|PATHEXT|HOME|SHELL|IFS|CDPATH|PS4|SHELLOPTS|BASHOPTS|GLOBIGNORE|PROMPT_COMMAND|BASH_.*|ZDOTDIR|PWD|COMSPEC",
  "TMPDIR|XDG_.*|LD_.*|DYLD_.*|GCONV_PATH|GLIBC_TUNABLES|LOCPATH|NLSPATH|HOSTALIASES|RES_OPTIONS|MALLOC_.*",
  "NODE_(?:OPTIONS|PATH|EXTRA_CA_CERTS|TLS_.*|REPL_.*|DEBUG.*|V8_COVERAGE|COMPILE_CACHE|REDIRECT_WARNINGS|ICU_DATA)",
  "PYTHON[A-Z]+|VIRTUAL_ENV|PIP_.*|PERL5.*|PERLLIB|RUBYOPT|RUBYLIB|GEM_(?:HOME|PATH)|BUNDLE_GEMFILE|PHPRC|PHP_INI_.*",
  "CLASSPATH|_?JAVA_(?:TOOL_)?OPTIONS|JDK_JAVA_OPTIONS|JAVA_HOME|GOFLAGS|GOROOT|GOPATH|LUA_(?:INIT|C?PATH).*|DOTNET_.*",
  "GIT_(?:SSH.*|CONFIG.*|EXEC_PATH|DIR|WORK_TREE|ASKPASS|EDITOR|PAGER|EXTERNAL_DIFF|PROXY.*|SSL.*|TEMPLATE_DIR|TRACE.*)",
  "EDITOR|VISUAL|PAGER|LESSOPEN|LESSCLOSE|TAR_OPTIONS|SSH_(?:ASKPASS|AUTH_SOCK)|KUBECONFIG|DOCKER_(?:HOST|CONFIG)",
  "SSL_CERT_.*|SSLKEYLOGFILE|OPENSSL_.*|.*_CA_BUNDLE|CURL_HOME|WGETRC|AWS_(?:ENDPOINT_URL.*|.*_FILE)",
  "GPTSCRIPT_.*|GPTSERVE_.*|OPENAI_.*|AZURE_OPENAI_.*|NGROK_.*|KNOW_SERVER_URL",
);

/** Programs read these in any letter case. */
const SYSTEM_IN_ANY_CASE = names("(?:HTTPS?|FTP|ALL|NO|SOCKS|RSYNC)_PROXY", "NPM_CONFIG_.*");

const OUR_OWN = names("GPTSERVE_.*|NGROK_.*|GPTSCRIPT_CREDENTIAL_OVERRIDE");

const SECRET = names("(?:.*_)?(?:TOKEN|AUTHTOKEN|SECRET|PASSWORD|PASSWD|API_?KEY|(?:ACCESS|PRIVATE|SECRET|ADMIN)_KEY)");

export function isSystemVariable(name: string): boolean {
  const windows = process.platform === "win32";
  return SYSTEM.test(windows ? name.toUpperCase() : name) || SYSTEM_IN_ANY_CASE.test(name.toUpperCase());
}

/** Whether its name says that its value is a key or a password. */
function holdsSecret(name: string): boolean {
  return SECRET.test(name.toUpperCase());
}

/** Whether commands must not inherit it. */
export function isSecretVariable(name: string): boolean {
  return holdsSecret(name) || OUR_OWN.test(name.toUpperCase());
}

/** Database clients read these. Commands keep them, as they have no other way to be told. */
const DATABASE_PASSWORD = names("PGPASSWORD|MYSQL_PWD|REDISCLI_AUTH");

/** The texts that would give away what a variable holds in secret. */
export function secretsIn(name: string, value: string): string[] {
  // A short value under such a name is more likely a switch than a key.
  const isSecret = (holdsSecret(name) || DATABASE_PASSWORD.test(name)) && value.length >= MIN_GUESSED_SECRET;
  return [...(isSecret ? [value] : []), ...passwordsIn(value, MIN_GUESSED_SECRET)];
}

/** The texts to hide for a URL's password. One under `shortest` characters is hidden only where it stands in a URL. */
export function passwordsIn(text: string, shortest = 4): string[] {
  const url = text.includes("://") ? URL.parse(text.trim()) : null;
  if (!url) return [];
  const places = [/:\/\/[^:/@]*(:([^/]+)@)/, /[?&](password=([^&#]+))/];
  return places.flatMap((place) => {
    const [, inPlace, written] = place.exec(text) ?? [];
    if (!inPlace || !written) return [];
    const password = percentDecode(written);
    // Hiding "postgres" or the database's name everywhere would garble results, and keep nothing back.
    const isCommon = password.length < shortest || `${url.protocol}${url.username}@${url.pathname}`.includes(password);
    return isCommon ? [inPlace] : [written, password];
  });
}
