// Finds the words in which two texts differ. The server keeps both to a few thousand characters.

const split = (text) => text.match(/[\p{L}\p{N}]+|\s+|./gsu) ?? [];

/** For each text, its runs as {text, differs}, by the longest common subsequence of words. */
export function differences(leftText, rightText) {
  const left = split(leftText);
  const right = split(rightText);
  const common = Array.from({ length: left.length + 1 }, () => new Uint16Array(right.length + 1));
  for (let i = left.length - 1; i >= 0; i--) {
    for (let j = right.length - 1; j >= 0; j--) {
      common[i][j] = left[i] === right[j]
        ? common[i + 1][j + 1] + 1
        : Math.max(common[i + 1][j], common[i][j + 1]);
    }
  }
  const runs = [[], []];
  for (let i = 0, j = 0; i < left.length || j < right.length;) {
    if (left[i] === right[j]) {
      extend(runs[0], left[i++], false);
      extend(runs[1], right[j++], false);
    } else if (j === right.length || (i < left.length && common[i + 1][j] >= common[i][j + 1])) {
      extend(runs[0], left[i++], true);
    } else {
      extend(runs[1], right[j++], true);
    }
  }
  return runs;
}

/** The same for JSON that is laid out, in which a member that only stands elsewhere is no news. */
export function jsonDifferences(...texts) {
  const lines = texts.map((text) => text.split('\n').map((line) => line.replace(/,$/, '')));
  return differences(...texts).map((runs, side) => {
    const others = new Set(lines[1 - side]);
    const hasMoved = (line) => line.includes('": ') && others.has(line);
    const kept = [];
    let n = 0;
    for (const { text, differs } of runs) {
      for (const piece of text.split(/(,?\n *)/).filter(Boolean)) {
        const endsLine = piece.includes('\n');
        extend(kept, piece, differs && !endsLine && !hasMoved(lines[side][n]));
        if (endsLine) n++;
      }
    }
    return kept;
  });
}

function extend(runs, text, differs) {
  if (runs.at(-1)?.differs === differs) runs.at(-1).text += text;
  else runs.push({ text, differs });
}
