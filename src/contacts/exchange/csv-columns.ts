/** What Google and Outlook call the columns, as `columnName` spells them. Outlook uses the user's language. */
const COLUMNS = {
  email:
    /^(primary|secondary|home|work)?e?mail\d*(value|address|adresse|adres)?$|^email\d+adresse$|^adressede(messagerie|courrier)\d*$|^(direccion(de|del))?correoelectronico\d*$|^indirizzo(di)?postaelettronica\d*$/,
  name: /^(name|fullname|displayname)$/,
  given: /^(firstname|givenname|vorname|prenom|nombre|nome|voornaam)$/,
  middle: /^(middlename|additionalname|weiterevornamen|deuxiemeprenom|segundonombre|secondonome)$/,
  family: /^(lastname|familyname|surname|nachname|nom|apellidos|cognome|achternaam)$/,
  company: /^(company|organization(1?name)?|firma|societe|organizacion|societa|bedrijf)$/,
  nickname: /^(nickname|spitzname|surnom)$/,
  note: /^(notes?|comments?|notizen|notas|notities)$/,
  fcc: /^fcc$/,
  ownName: /^pinyonname$/,
  ownAddresses: /^pinyonaddresses$/,
  ownVersion: /^pinyonformat$/,
} as const;

export type Column = keyof typeof COLUMNS;

/** What each column holds, going by the first row. */
export function columnsOf(header: readonly string[]): (Column | undefined)[] {
  const known = Object.keys(COLUMNS) as Column[];
  return header.map(columnName).map((name) => known.find((column) => COLUMNS[column].test(name)));
}

function columnName(heading: string): string {
  return heading
    .normalize('NFD')
    .toLowerCase()
    .replace(/[^a-z\d@]/g, '');
}
