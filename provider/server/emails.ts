import type { ServerPolicy } from "../model/server-policy";
import { Refusal } from "./refusal";

const LOCAL_PART = /^[\w+!&-]+(?:\.[\w+!&-]+)*$/;
const LABEL = /^[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?$/i;

export function checkEmail(email: string, { emailDomains = [], emailDots = Infinity }: ServerPolicy): void {
  const refuse = (why: string, message: string) =>
    new Refusal("invalid", `Please enter a valid Email.${why}`).explained({
      message,
      place: { property: "email" },
    });
  const [local = "", domain = "", ...more] = email.split("@");
  const labels = domain.toLowerCase().split(".");
  if (
    more.length > 0 ||
    !LOCAL_PART.test(local) ||
    labels.length < 2 ||
    !labels.every((label) => LABEL.test(label))
  )
    throw refuse("", "the email address must look like team@example.com");
  if (labels.length - 1 > emailDots)
    throw refuse(
      ` Number of dots allowed after @ is ${emailDots}`,
      `the policy allows no more dots after an email address's @ than ${emailDots}`,
    );
  const fits = (allowed: string) =>
    allowed.startsWith("*") ? labels.join(".").endsWith(allowed.slice(1)) : labels.join(".") === allowed;
  if (emailDomains.length > 0 && !emailDomains.some((allowed) => fits(allowed.toLowerCase()))) {
    throw refuse(
      ` Valid domains should end with ${emailDomains.join(",").replaceAll("*", "")}`,
      `the policy allows only email addresses at ${emailDomains.join(" or ")}`,
    );
  }
}
