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
export function holdsSecret(name: string): boolean {
  return SECRET.test(name.toUpperCase());
}

/** Whether commands must not inherit it. */
export function isSecretVariable(name: string): boolean {
  return holdsSecret(name) || OUR_OWN.test(name.toUpperCase());
}
