import type { OutputOf } from "../../api";
import { Button } from "../../components/button";
import type { Answer } from "./use-set-dialogs";

const WORDS = [
  ["approve", "Approve"],
  ["reject", "Reject"],
  ["cancel", "Cancel"],
] as const;

interface TransferButtonsProps extends Pick<OutputOf<"transfers">[number], "denied"> {
  /** The set's name and type. */
  readonly label: string;
  readonly quiet?: boolean;
  readonly onAnswer: (move: Answer) => void;
}

export function TransferButtons({ denied, label, quiet, onAnswer }: TransferButtonsProps) {
  return WORDS.map(([move, word]) => (
    <Button
      key={move}
      kind={quiet ? "quiet" : undefined}
      label={`${word} the transfer of ${label}`}
      denied={denied[move]}
      onClick={() => onAnswer(move)}
    >
      {word}
    </Button>
  ));
}
