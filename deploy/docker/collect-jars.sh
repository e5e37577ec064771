#!/bin/sh
# Fills a directory with what each image holds, from the sources or from prebuilt jars.
set -eu
out=$1
cd "$(dirname "$0")/../.."
bank=examples/bank/target/bank.jar
dbserver=dbserver/target/dbserver.jar
cli=cli/target/etx-cli.jar

fail() {
  echo "$1" >&2
  exit 1
}

case ${PREBUILT_JARS:-} in
  '')
    rm -f $bank $dbserver $cli
    mvn -B --no-transfer-progress -Dquick -DskipTests -pl examples/bank,dbserver,cli -am package
    ;;
  true)
    for jar in $bank $dbserver $cli; do
      [ -f "$jar" ] || fail "$jar is missing. Run 'mvn package -DskipTests', or unset PREBUILT_JARS."
    done
    ;;
  *) fail "PREBUILT_JARS is '$PREBUILT_JARS'. Set it to true, or unset it to build from source." ;;
esac

mkdir -p "$out/dbserver" "$out/cli"
cp $cli "$out/cli"
cp $dbserver "$out/dbserver"
# Unpacked, the application starts sooner.
java -Djarmode=tools -jar $bank extract --destination "$out/bank"
cp deploy/docker/dns.properties "$out/bank"
# The images run as another user, whatever the checkout's umask was.
chmod -R a+rX "$out"
