import { Table, Tbody, Td, Th, Thead, Tr, Typography } from '@strapi/design-system';
import type { ReactNode } from 'react';

interface DataTableProps {
  headings: string[];
  rows: { id: string; cells: ReactNode[] }[];
}

export function DataTable({ headings, rows }: DataTableProps) {
  return (
    <Table colCount={headings.length} rowCount={rows.length + 1}>
      <Thead>
        <Tr>
          {headings.map((heading) => (
            <Th key={heading}>
              <Typography variant="sigma" textColor="neutral600">
                {heading}
              </Typography>
            </Th>
          ))}
        </Tr>
      </Thead>
      <Tbody>
        {rows.map(({ id, cells }) => (
          <Tr key={id}>
            {cells.map((cell, index) => (
              <Td key={headings[index]}>
                <div style={{ minWidth: 150, maxWidth: 420 }}>{cell}</div>
              </Td>
            ))}
          </Tr>
        ))}
      </Tbody>
    </Table>
  );
}
