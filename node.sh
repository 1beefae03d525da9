# Runs the Node that installed this copy. PATH may have none, or the one that a project pins.
record="${0%/*}/node-path"
if [ -r "$record" ]; then
  while IFS= read -r path <&3; do
    [ -x "$path" ] && exec "$path" "$@" 3<&-
  done 3<"$record"
fi
exec node "$@"
