# shellcheck shell=bash
# For the scripts that show damage to the bundled clip above its mending. Sourcing it enters a temporary folder.
root=$(cd "$(dirname "$0")/.." && pwd)
if [[ -z ${LIVERESTORE-} ]]; then
  "$root/scripts/run" --version >/dev/null
  LIVERESTORE=$root/src/LiveRestore.Cli/bin/Release/net10.0/liverestore
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

# A number from 0 to 1 that depends on the frame and on the argument.
chance() { echo "mod(abs(sin(N*12.99+$1*78.23))*437.58,1)"; }

column=0
pair() { # DAMAGE VIEW_BEFORE VIEW_AFTER LABEL CHAIN...
  ffmpeg -v error -y -i "$root/media/box.mp4" -frames:v 24 -vf "$1" -pix_fmt yuv420p before.y4m
  "$LIVERESTORE" restore before.y4m -o after.y4m --overwrite "${@:5}" 2>log || { cat log >&2; exit 1; }
  local label='fontcolor=white:fontsize=16:x=6:y=6:box=1:boxcolor=black@0.7:boxborderw=4'
  ffmpeg -v error -i before.y4m -i after.y4m -frames:v 1 "$((column++)).png" \
    -filter_complex "[0]$2,setpts=0,drawtext=text='$4':$label[a];[1]$3,setpts=0,drawtext=text='${*:5}':$label[b];[a][b]vstack"
}

sheet() { ffmpeg -v error -y -i %d.png -vf "tile=${column}x1:padding=4:color=white" -frames:v 1 "$root/docs/images/$1"; }
