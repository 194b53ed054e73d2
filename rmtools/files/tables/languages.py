"""The usual words of headings in German, French, Dutch, Spanish, Italian and the Scandinavian languages."""

import unicodedata

_HEADINGS = {
    "quantity": "anzahl anz menge stuckzahl einbaumenge quantite qte nombre nb aantal cantidad cant quantita"
    " qta antal antall ilosc pocet mnozstvi maara quantidade qtd",
    "required": "benotigt erforderlich requis requise necessaire vereist benodigd requerido requerida"
    " richiesti",
    "description": "bezeichnung kurztext benennung beschreibung libelle omschrijving beschrijving descripcion"
    " denominacion descrizione benamning beskrivning beskrivelse",
    "equipment": "komponente bauteil betriebsmittel equipement composant onderdeel equipo componente"
    " komponent utrustning utstyr",
    "tag": "kennzeichen kks repere etiqueta sigla",
    "part number": "teilenummer teilenr sachnummer artikelnummer artikelnr materialnummer onderdeelnummer"
    " referencia codice artikel",
    "nsn": "versorgungsnummer nno",
    "price": "preis kosten prix cout prijs precio coste costo prezzo pris",
    "unit price": "einzelpreis stuckpreis stukprijs styckpris enhetspris",
    "total price": "gesamtpreis totaalprijs",
    "unit": "einheit unite unitaire eenheid unidad unitario",
    "stock": "bestand lagerbestand voorraad existencias giacenza scorta",
    "min stock": "mindestbestand",
    "demand": "bedarf verbrauch consommation verbruik demanda consumo",
    "annual demand": "jahresbedarf jahresverbrauch jaarverbruik",
    "lead time": "lieferzeit wiederbeschaffungszeit levertijd leveranstid",
    "repair time": "reparaturzeit reparaturdauer instandsetzungszeit reparatietijd reparationstid",
    "failure rate": "ausfallrate fehlerrate faalfrequentie felintensitet feilrate",
    "failure": "defaillance panne fallo fallos guasto",
    "rate": "taux tasa tasso",
    "time": "temps duree delai tiempo plazo tempo",
    "repair": "reparation reparacion riparazione",
    "redundancy": "redundanz redondance redundantie redundancia ridondanza",
    "weight": "gewicht poids masse peso vikt",
    "site": "standort locatie",
    "": "de di",
}
_UNITS = {
    "hours": "std. stunde stunden heure heures uur uren hora horas ore timmar",
    "days": "tage tagen j jour jours dag dagen dagar dager dia dias giorni",
    "weeks": "woche wochen semaine semaines weken semanas settimane veckor",
    "months": "monat monate monaten mois maand maanden meses mesi",
    "years": "jahr jahre jahren an ans annee annees jaar jaren ano anos anni anno",
    "failures": "ausfalle fehler pannes defaillances fallos guasti storingen",
    "per": "pro par por",
    "each": "stuck stk stuk",
    "k eur": "teur",
    "": "ht netto",
}


def _by_word(table: dict[str, str]) -> dict[str, str]:
    return {word: english for english, words in table.items() for word in words.split()}


HEADING_WORDS, UNIT_WORDS = _by_word(_HEADINGS), _by_word(_UNITS)


def unaccented(word: str) -> str:
    """Return a word without the accents on its letters."""
    if word.isascii():
        return word
    return "".join(each for each in unicodedata.normalize("NFD", word) if not unicodedata.combining(each))
