// What the helpdesk holds when it starts. Dates count from today, so that the example never looks old.
const daysFromNow = (days) => new Date(Date.now() + days * 86_400_000).toISOString();

export const customers = [
  ["Harbour Bakery", "team"],
  ["Northwood Clinic", "enterprise"],
  ["Paper Lantern Books", "free"],
  ["Ridgeline Cycles", "team"],
].map(([name, plan], index) => ({
  id: index + 1,
  name,
  email: `help@${name.split(" ")[0].toLowerCase()}.example`,
  plan,
}));

export const tickets = [
  ["Add a second admin", "solved", "low", "The owner is away in March."],
  ["Change the billing address", "solved", "normal", "We have moved across the street."],
  ["Receipts print too small", "pending", "low", "Only on the 58 mm printer."],
  ["Import stops at row 500", "solved", "high", "The file has 1,240 rows."],
  ["Calendar shows the wrong week", "open", "normal", "Our weeks start on Monday."],
  ["Gift cards expire early", "pending", "high", "They should last two years."],
  ["Logo is blurred in emails", "open", "low", "It looks fine on the website."],
  ["Reminders arrive twice", "open", "normal", "Once by text and once more a minute later."],
  ["Move to the yearly plan", "solved", "low", "From the next billing date, please."],
  ["Export leaves out refunds", "pending", "normal", "The CSV has sales only."],
  ["Cannot reset a password", "open", "high", "The link says that it has expired."],
  ["Invoice shows the old VAT rate", "solved", "normal", "The rate changed on the first."],
  ["Stock count is off by one", "pending", "high", "It happens after a return."],
  ["Card reader drops payments", "open", "urgent", "About **one in ten** payments fails since the last update."],
].map(([subject, status, priority, description], index, all) => ({
  id: index + 1,
  subject,
  status,
  priority,
  due_on: daysFromNow(all.length - index).slice(0, 10),
  customer_id: (index % customers.length) + 1,
  description,
  created_at: daysFromNow((index - all.length) / 3),
}));

export const replies = [
  ["Which model of reader do you have?", "Support"],
  ["The small one, bought last spring.", "Northwood Clinic"],
].map(([message, author], index) => ({
  id: index + 1,
  ticket_id: 14,
  message,
  author,
  created_at: daysFromNow((index - 2) / 10),
}));
